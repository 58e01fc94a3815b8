import { parseRust } from '@ultrarust/syntax';
import { expect, test } from 'vitest';
import { secretSpans } from '..';
import { expectMarked, findingsIn } from '../security.support';

/** Tokens are put together here, so that no scanner finds one in the repository. */
const NOISE = ['q7Lm2Xv9', 'Rt4Bn8Kc', '1Zp6Wd3H', 'y5Gf0JsA', 'e2Uo7TiQ'].join('');
const token = (prefix: string, length = 36): string => prefix + NOISE.slice(0, length);
const GITHUB = token('ghp_');
const AWS = `AKIA${NOISE.slice(0, 16).toUpperCase()}`;
const KEY_HEADER = ['-----BEGIN RSA PRIVATE', 'KEY-----'].join(' ');
const DATABASE_URL = ['postgres://app', 'k9-Otter-kiln@db.internal/app'].join(':');

test('formats give a secret away wherever it stands', () => {
  const tokens = [
    GITHUB,
    AWS,
    token('AIza', 35),
    ...['glpat-', 'sk-ant-', 'sk-proj-', 'xoxb-1', 'sk_live_'].map((prefix) => token(prefix)),
  ];
  expectMarked(
    'hardcoded_secrets',
    `
    fn formats() {
        ${tokens.map((value) => `send("${value}"); //~ high`).join('\n')}
        send("first line\\n${GITHUB}"); //~ high
        // once ${GITHUB} //~ high
        send("${KEY_HEADER}\\n${NOISE}"); //~ high
        text.starts_with("${KEY_HEADER}");
        send("Bearer ${NOISE}"); //~ high
        send(format!("Bearer {token}"));
        connect("${DATABASE_URL}"); //~ high
        connect(format!("postgres://{user}:{password}@db/app"));
        connect("host=db password=k9-Otter-kiln"); //~ high
        parse(r#"password = "k9-Otter-kiln""#); //~ high
        query("UPDATE users SET password=$1, secret = ? WHERE id = $2");
    }`,
  );
});

test('a literal is a secret by the name it gets, or as a key', () => {
  expectMarked(
    'hardcoded_secrets',
    `
    static JWT_SECRET: &[u8] = b"super-secret-value"; //~ high
    const MATERIAL: &[u8; 16] = b"0123456789abcdef"; //~ high
    fn api_key() -> &'static str { "3f2b8c1e-7a4d-4e9b-b6c5-0d1e2f3a4b5c" } //~ high
    fn names(password: &str) {
        Login { user: "app".into(), password: Some("k9-Otter".to_owned()) }; //~ high
        config.client_secret = String::from("k9-Otter"); //~ high
        let signing = std::env::var("JWT_SECRET").unwrap_or_else(|_| "k9-Otter".into()); //~ high
        let token = "${NOISE}"; //~ high
        password == "k9-Otter"; //~ high
        request.basic_auth("app", Some("k9-Otter")); //~ high
        request.header("X-Api-Key", "k9-Otter"); //~ high
        json!({ "user": "app", "password": "k9-Otter" }); //~ high
        Aes128::new(MATERIAL.into());
        HmacSha256::new_from_slice(b"plain words"); //~ high
        ring::hmac::Key::new(HMAC_SHA256, b"plain words"); //~ high
        let fixed = [7u8; 32]; //~ high
        Key::from_slice(&fixed);
        let mut filled = [0u8; 32];
        Key::from_slice(&filled);
    }`,
  );
});

test('placeholders, public keys and entropy alone are low', () => {
  expectMarked(
    'hardcoded_secrets',
    `
    const API_KEY: &str = "your-api-key-here"; //~ low
    const STRIPE_API_KEY: &str = "${token('pk_live_')}"; //~ low
    const BLOB: &str = "${NOISE}"; //~ low
    const URL: &str = "postgres://user:password@localhost/app"; //~ low`,
  );
});

test('identifiers, digests, alphabets, prose and names are no secrets', () => {
  expectMarked(
    'hardcoded_secrets',
    `
    const COMMIT: &str = "9fceb02d0ae598e95dc970b74767f19372d61af8";
    const CHECKSUM: &str = "${NOISE}";
    const BASE58: &str = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";
    const WHEEL: &str = "cryptography-47.0.0.dev1-cp315-abi3t-macosx_11_0_arm64.whl";
    const API_KEY: &str = "x-api-key";
    const B2_SESSION_TOKEN: &str = "x-b2-session-token";
    const GRANT_JWT: &str = "urn:ietf:params:oauth:grant-type:jwt-bearer";
    const CLIENT_SECRET: &str = "client_secret";
    const SECRET: &str = "APP_SECRET";
    const PASSWORD_PROMPT: &str = "Password:";
    const INVALID_PASSWORD: &str = "The password is wrong";
    fn other() {
        let password = std::env::var("PASSWORD").expect("unset");
        let (token, key, secret) = ("comma", "name", "");
        EnumDescriptor::new("Field.Kind");
        metrics::Key::new("table", "requests");
        let private_key = "/etc/app/key.pem";
        let masked = "https://app:****@host/";
    }`,
  );
});

test('recommended skips test code, except for real provider credentials', () => {
  const source = `#[test]\nfn login() {\nlet password = "k9-Otter";\nsend("${GITHUB}");\n}`;
  expect(findingsIn({ 'src/lib.rs': source }, 'recommended').map(({ line }) => line)).toEqual([4]);
});

test('no finding quotes a value, and every value has a span to mask', () => {
  const source = `// ${AWS}
    fn check(password: &str) { password == "k9-Otter"; send("${DATABASE_URL}", "Bearer ${GITHUB}", "${NOISE}"); }`;
  const values = secretSpans(source, parseRust(source)).map(({ start, end }) => source.slice(start, end));
  expect(values).toEqual([AWS, 'k9-Otter', 'k9-Otter-kiln', GITHUB, NOISE]);
  const findings = findingsIn({ 'src/lib.rs': source });
  expect(findings.map(({ severity }) => severity)).toEqual([
    'critical',
    'high',
    'critical',
    'critical',
    'critical',
    'high',
  ]);
  for (const value of values) expect(JSON.stringify(findings)).not.toContain(value);
});

test('a file that is not Rust has spans too', () => {
  const text = `a = { git = "${['https://me', 'k9-Otter@host/a.git'].join(':')}" } # ${GITHUB}\nversion = "1.0"`;
  expect(secretSpans(text, undefined).map(({ start, end }) => text.slice(start, end))).toEqual(['k9-Otter', GITHUB]);
});

test("a pattern's sample, and a key in a helper for tests, are less sure", () => {
  const token = ['ghp', 'Zk81LmQw4Rt7YxBn2Vc9Hs5Jd3Fg6PaE0uTi'].join('_');
  expectMarked(
    'hardcoded_secrets',
    `
    const PATTERNS: &[(&str, &str)] = &[("ghp_[a-zA-Z0-9]{36}", "${token}")]; //~ medium
    const ACCOUNTS: &[(&str, &str)] = &[("deploy", "${token}")]; //~ high
    pub fn for_testing() { let password = "k3Jd9xQ2mPz7"; } //~ medium
    pub fn for_testing_too() { log_in("${token}"); } //~ high`,
  );
});

test('in tests, recommended reports a provider token only if it may be live', () => {
  const token = (rest) => ['ghp', rest].join('_');
  const source = `#[test] fn t() {
    call("${token('kT9wQ2vXr7LmZ4bN8cYh3JdF6sAe1UgP5oRi')}");
    call("${token('1234567890abcdefghijKLMNOPQRSTUVWXYZ')}");
    // A revoked one.
    call("${token('Zr4Hq8Xn2Tb6Lm9Vc3Jd7Kf5Ws1Ye0UgPaRi')}");
  }`;
  const lines = (profile) => findingsIn({ 'src/lib.rs': source }, profile).map(({ line }) => line);
  expect([lines('recommended'), lines('strict')]).toEqual([[2], [2, 3, 5]]);
});
