/** What is known of crates whose source is not read. Packages are spelled with `-`, libraries with `_`. */

/** Libraries that are not named after their package. */
export const LIBRARY_NAMES = new Map<string, string>([
  ['new-debug-unreachable', 'debug_unreachable'],
  ['redox-syscall', 'syscall'],
  ['tiny-bip39', 'bip39'],
  ['rustls-webpki', 'webpki'],
]);

/** Packages that do their work by being linked, built, bundled or given features. */
export const WORKS_UNNAMED =
  /-sys\d*$|-src$|^(getrandom|openssl|compiler-builtins|link-cplusplus|rustls-platform-verifier-android|rustc-std-workspace-.*|windows-(aarch64|i686|x86-64)-.*|winapi-.*-gnu)$/;

/** Packages that only gather dependencies, so that their features are the same in every build. */
export const FEATURE_UNIFIER = /(^|-)workspace-hack$|(^|-)hakari$/;

/** Packages that run the examples of a README which no `include_str!` names. */
export const README_TESTERS = ['doc-comment', 'skeptic', 'docmatic'];

/** By package: the derives, attributes and macros whose expansion names it, wherever they were imported from. */
export const NAMED_BY_MACROS = new Map<string, string[]>(
  Object.entries({
    serde: [
      'Serialize',
      'Deserialize',
      'Serialize_repr',
      'Deserialize_repr',
      'SerializeDisplay',
      'DeserializeFromStr',
      'serde_as',
    ],
    'serde-json': ['JsonSchema', 'ToSchema', 'FromJsonQueryResult'],
    thiserror: ['Error'],
    schemars: ['JsonSchema'],
    clap: ['Parser', 'Args', 'Subcommand', 'ValueEnum'],
    strum: ['EnumString', 'EnumIter', 'EnumCount', 'EnumMessage', 'EnumProperty', 'VariantNames', 'VariantArray'],
    'num-traits': ['FromPrimitive', 'ToPrimitive', 'Primitive', 'NumOps', 'NumCast', 'Zero', 'One'],
    borsh: ['BorshSerialize', 'BorshDeserialize'],
    'parity-scale-codec': ['Encode', 'Decode', 'construct_runtime', 'pallet'],
    'scale-info': ['TypeInfo', 'construct_runtime', 'pallet'],
    arbitrary: ['Arbitrary'],
    proptest: ['Arbitrary', 'proptest'],
    quickcheck: ['quickcheck'],
    prost: ['Message', 'Oneof', 'Enumeration'],
    diesel: ['Queryable', 'Insertable', 'Selectable', 'DbEnum', 'DieselNewType', 'embed_migrations'],
    tracing: ['instrument', 'traced_test'],
    'wasm-bindgen': ['wasm_bindgen', 'wasm_bindgen_test', 'Tsify'],
    'wasm-bindgen-futures': ['wasm_bindgen', 'wasm_bindgen_test'],
    salsa: ['query_group'],
    zeroize: ['Zeroize', 'ZeroizeOnDrop'],
    bytemuck: ['Pod', 'Zeroable'],
  }),
);

/** By package: the dependencies whose macros or generated code may name it. */
export const NAMED_BY_PACKAGES = new Map<string, string[]>(
  Object.entries({
    prost: ['prost-build', 'tonic-build', 'tonic-prost-build'],
    'prost-types': ['prost-build', 'tonic-build', 'tonic-prost-build'],
    tonic: ['tonic-build', 'tonic-prost-build'],
    'tonic-prost': ['tonic-prost-build'],
    'lalrpop-util': ['lalrpop'],
    'futures-core': ['async-stream'],
    'async-std': ['async-attributes'],
    'tracing-subscriber': ['test-log'],
    'env-logger': ['test-log'],
    'static-assertions': ['uint'],
    'typed-builder': ['typed-builder-macro'],
    serde: ['typetag', 'serde-tuple', 'cached'],
    'once-cell': ['cached'],
    log: ['log-derive', 'logging-timer'],
  }),
);

/** A package named `x` plus one of these writes code that names `x`. */
export const COMPANION_ENDING = /-(derives?|macros?|proc-macros?|codegen|attributes|impl)$/;
