import { test } from 'vitest';
import { expectMarked } from '../security.support';

test('a flag is high when constant, and medium when it is a variable', () => {
  expectMarked(
    'insecure_tls',
    `
    const INSECURE: bool = true;
    const STRICT: bool = false;
    struct Own;
    impl Own { fn danger_accept_invalid_certs(&self, on: bool) {} }
    fn client(flag: bool, own: Own, easy: &mut curl::easy::Easy) {
        let builder = reqwest::Client::builder()
            .danger_accept_invalid_certs(INSECURE) //~ high
            .danger_accept_invalid_hostnames(flag) //~ medium
            .danger_accept_invalid_certs(STRICT);
        native_tls::TlsConnector::builder().danger_accept_invalid_certs(!STRICT); //~ high
        easy.ssl_verify_peer(false); //~ high
        easy.ssl_verify_peer(true);
        own.danger_accept_invalid_certs(true);
    }
    `,
  );
});

test("openssl's verify mode matters on a connector", () => {
  expectMarked(
    'insecure_tls',
    `
    use openssl::ssl::{SslAcceptor, SslConnector, SslMethod, SslVerifyMode as Mode};
    fn setup() {
        let mut client = SslConnector::builder(SslMethod::tls()).unwrap();
        client.set_verify(Mode::NONE); //~ high
        client.set_verify(Mode::PEER);
        if options.insecure {
            client.set_verify(Mode::NONE); //~ medium
            client.set_verify_callback(Mode::PEER, |_, _| true); //~ medium
        }
        client.set_verify_callback(Mode::PEER, |_, _| true); //~ high
        client.set_verify_callback(Mode::PEER, |is_valid, _| is_valid);
        SslAcceptor::mozilla_intermediate(SslMethod::tls())?.set_verify(Mode::NONE);
    }
    `,
  );
});

test('a rustls verifier must have a way to refuse', () => {
  expectMarked(
    'insecure_tls',
    `
    use rustls::client::danger::{ServerCertVerified, ServerCertVerifier};
    impl ServerCertVerifier for Anything {
        fn verify_server_cert(&self, _: &Der) -> Result<ServerCertVerified, Error> {
            log::warn!("not verified");
            Ok(ServerCertVerified::assertion()) //~ high
        }
    }
    impl ServerCertVerifier for Pinned {
        fn verify_server_cert(&self, cert: &Der) -> Result<ServerCertVerified, Error> {
            if cert == &self.0 { Ok(ServerCertVerified::assertion()) } else { Err(Error::Other) }
        }
    }
    impl ServerCertVerifier for Wrapping {
        fn verify_server_cert(&self, cert: &Der) -> Result<ServerCertVerified, Error> {
            self.0.verify_server_cert(cert)?;
            Ok(ServerCertVerified::assertion())
        }
    }
    `,
  );
});

test('a branch on a setting that names the choice is a flag in a variable', () => {
  expectMarked(
    'insecure_tls',
    `
    fn client(builder: reqwest::ClientBuilder, options: Options) {
        if options.skip_verify { builder.danger_accept_invalid_certs(true); } //~ medium
        match options.mode { Mode::Insecure => builder.danger_accept_invalid_certs(true), _ => builder }; //~ medium
        if options.proxy.is_some() { builder.danger_accept_invalid_certs(true); } //~ high
    }`,
  );
});
