import { test } from 'vitest';
import { expectMarked } from '../security.support';

test('ciphers are high under any name', () => {
  expectMarked(
    'weak_crypto',
    `
    use des::TdesEde3 as Legacy;
    use openssl::symm::Cipher;
    type Block = ecb::Encryptor<aes::Aes128>;
    fn ciphers(key: &[u8]) {
        Legacy::new_from_slice(key); //~ high
        Block::new(key.into()); //~ high
        cbc::Encryptor::<des::Des>::new(key, key); //~ high
        cbc::Encryptor::<aes::Aes128>::new(key, key);
        let mut stream = rc4::Rc4::new(key.into()); //~ high
        stream.apply_keystream(key);
        Cipher::aes_128_ecb(); //~ high
        Cipher::bf_cbc(); //~ high
        Cipher::aes_256_gcm();
    }
    `,
  );
});

test('a hash is high on a secret, and else low', () => {
  expectMarked(
    'weak_crypto',
    `
    use openssl::hash::{hash, MessageDigest};
    use sha1::{Digest, Sha1 as Fast};
    fn hashes(password: &str, content: &[u8]) {
        let mut hasher = Fast::new();
        hasher.update(content);
        hasher.update(format!("salt{password}").as_bytes()); //~ high
        let password_hash = hasher.finalize();
        let etag = Fast::digest(content); //~ low
        let signature = format!("{:x}", md5::compute(content)); //~ high
        hash(MessageDigest::md5(), password.as_bytes()); //~ high
        ring::digest::digest(&ring::digest::SHA1_FOR_LEGACY_USE_ONLY, content); //~ low
        sha2::Sha256::digest(password);
    }
    fn sign_upgrade(nonce: &str) -> String {
        hex::encode(Fast::digest(format!("{nonce}258EAFA5-E914-47DA-95CA-C5AB0DC85B11"))) //~ low
    }
    fn hash_password(text: &str) -> String { hex::encode(md4::Md4::digest(text)) } //~ high
    `,
  );
});

test('a module or variant of the same name is no finding', () => {
  expectMarked(
    'weak_crypto',
    `
    mod des { pub struct Des; impl Des { pub fn new() -> Self { Des } } }
    mod md5 { pub fn compute(text: &str) {} }
    enum Kind { Md5, Sha1(u8) }
    use Kind::*;
    fn own(password: &str) { des::Des::new(); md5::compute(password); Md5; Kind::Sha1(1); }
    `,
  );
});
