import type { SourceKind } from '../flow/taint';
import { type Row, Table } from './table';

export interface TypeRow extends Row {
  /** The family that other tables know it by. `inner` is a wrapper, read as its first type argument. */
  is: string;
  origin?: Origin;
  isWrapped?: true;
  isLimited?: true;
}

export interface Origin {
  kind: SourceKind;
  what: string;
  /** Without this, any value of the type has the origin. A `server` is a crate that uses a web framework. */
  only?: 'parameter' | 'parameter of a server';
}

const REQUEST: Origin = { kind: 'request', what: 'the request', only: 'parameter' };
const SERVED_REQUEST: Origin = { ...REQUEST, only: 'parameter of a server' };
const STATE: Origin = { kind: 'parameter', what: 'shared state', only: 'parameter' };
const SOCKET: Origin = { kind: 'network', what: 'a socket' };
const weakHash = (what: string): Origin => ({ kind: 'weak-hash', what });
const weakCipher = (what: string): Origin => ({ kind: 'weak-cipher', what });

const AXUM = '{axum,axum_core,axum_extra}';
const FRAMEWORKS = '{axum,axum_core,axum_extra,actix_web,actix_http,rocket,warp,hyper,tonic,poem,tide,salvo}';
const DATABASES = `{sqlx,sqlx_*,rusqlite,tokio_rusqlite,libsql,duckdb,postgres,tokio_postgres,mysql,mysql_async,
  diesel,diesel_async,sea_orm,rocket_db_pools,{deadpool,r2d2,bb8}_{postgres,sqlite,rusqlite,mysql,diesel}}`;

/** The packages that make a crate a server. */
export const SERVER_PACKAGES = new Set(['axum', 'actix-web', 'rocket', 'warp', 'hyper', 'tonic', 'poem', 'tower-http']);

export const TYPES = new Table<TypeRow>([
  // What a handler is given. The server itself wrote what is in a signed or private cookie.
  {
    matches: `${AXUM}::**::{State,Extension,ConnectInfo,SignedCookieJar,PrivateCookieJar} actix_web::web::{Data,ReqData,ThinData}
      rocket::State poem::web::Data`,
    is: 'inner',
    isWrapped: true,
    origin: STATE,
  },
  { matches: 'actix_web::web::Path', is: 'inner', origin: REQUEST },
  {
    matches: `${AXUM}::**::{Path,OptionalPath,Query,OptionalQuery,Form,Json,JsonDeserializer,TypedHeader}
      actix_web::web::{Query,Form,Json,Header} poem::web::{Path,Query,Form,Json,Xml,Yaml,TypedHeader}
      actix_multipart::form::{MultipartForm,text::Text} rocket::**::{Form,Json,MsgPack} serde_qs::**Qs{Query,Form}`,
    is: 'inner',
    isWrapped: true,
    origin: REQUEST,
  },
  // These are as trusted as the extractor in them.
  {
    matches: 'axum_extra::extract::{WithRejection,Cached} actix_web::{web::,}Either rocket::form::{Strict,Lenient}',
    is: 'inner',
    isWrapped: true,
  },
  { matches: 'tonic::Request', is: 'inner', origin: REQUEST },
  {
    matches: `${AXUM}::**::{RawQuery,Host} warp::**::{Tail,FullPath,Peek}`,
    is: 'Text',
    isWrapped: true,
    origin: REQUEST,
  },
  {
    matches: `${FRAMEWORKS}::**::{Request,HttpRequest,ServiceRequest,RequestHead,request::Parts}`,
    is: 'Request',
    origin: REQUEST,
  },
  { matches: 'http::**Request http::request::Parts', is: 'Request', origin: SERVED_REQUEST },
  { matches: `${FRAMEWORKS}::**{HeaderMap,MetadataMap,CookieJar}`, is: 'Headers', origin: REQUEST },
  { matches: 'http::**HeaderMap', is: 'Headers', origin: SERVED_REQUEST },
  { matches: 'reqwest::**HeaderMap', is: 'Headers' },
  {
    matches: `${AXUM}::body::Body {,warp::}hyper::**::{Body,Incoming} actix_web::**::Payload rocket::**::Data tonic::**::Streaming
      poem::Body`,
    is: 'Body',
    origin: REQUEST,
  },
  { matches: '{rocket,actix_multipart}::**::TempFile', is: 'Upload', origin: REQUEST },
  { matches: 'rocket::fs::FileName', is: 'UploadName' },
  {
    matches: `${FRAMEWORKS}::**::{Multipart,Field,FormData,Part,Uri,OriginalUri,RawForm,RawPathParams,ConnectionInfo}
      rocket::http::uri::{Origin,Host} {actix_multipart,multer}::{Multipart,Field}`,
    is: 'Extracted',
    origin: REQUEST,
  },
  { matches: `${FRAMEWORKS}::**{IntoResponse,Responder,Reply,HttpResponse,Rejection}`, is: 'Reply' },
  { matches: 'warp::**{Filter,BoxedFilter}', is: 'Filter' },

  // The network and archives.
  {
    matches: `{std,tokio,async_std,smol,mio,async_net}::**{TcpStream,UnixStream,UdpSocket,UnixDatagram}
      tokio::net::{tcp,unix}::{Owned,}ReadHalf socket2::Socket quinn::RecvStream
      {native_tls,tokio_native_tls,tokio_rustls,openssl,tokio_openssl,rustls}::**{TlsStream,SslStream,StreamOwned}
      rustls::Stream`,
    is: 'Socket',
    origin: SOCKET,
  },
  // It yields whole messages, where a socket fills a buffer.
  {
    matches: `{axum,warp,poem,tungstenite,tokio_tungstenite}::**::{WebSocket,WebSocketStream,WebSocketUpgrade,Ws}
      actix_ws::{,Aggregated}MessageStream`,
    is: 'WebSocket',
    origin: SOCKET,
  },
  { matches: '{std,tokio,async_std,smol,mio,async_net}::**{TcpListener,UnixListener}', is: 'Listener' },
  {
    matches: '{reqwest,ureq,isahc,attohttpc}::{blocking::,}Response awc::ClientResponse',
    is: 'Response',
    origin: { kind: 'network', what: 'an HTTP response' },
  },
  {
    matches: `reqwest::{blocking::,}{Client,ClientBuilder,RequestBuilder} ureq::{Agent,AgentBuilder,Request,RequestBuilder}
      reqwest_middleware::{ClientWithMiddleware,RequestBuilder} awc::Client`,
    is: 'HttpClient',
  },
  { matches: '{hyper,hyper_util}::**::{Client,SendRequest}', is: 'HyperClient' },
  { matches: 'zip::**::ZipArchive async_zip::**::{ZipFileReader,ZipFile}', is: 'Archive' },
  { matches: '{tar,tokio_tar,async_tar,astral_tokio_tar}::Archive', is: 'Archive' },
  {
    matches: `zip::**::{ZipFile,ZipFileEntry,ZipFileSeek,ZipStreamFileMetadata} async_zip::**ZipEntry
      {tar,tokio_tar,async_tar,astral_tokio_tar}::{Entry,Header}`,
    is: 'ArchiveEntry',
    origin: { kind: 'local', what: 'an archive entry' },
  },

  // Cryptography.
  { matches: 'md2::Md2', is: 'Hasher', origin: weakHash('MD2') },
  { matches: 'md4::Md4', is: 'Hasher', origin: weakHash('MD4') },
  { matches: '{md5,md_5}::{Md5,Context} crypto::md5::Md5', is: 'Hasher', origin: weakHash('MD5') },
  {
    matches: '{sha1,sha_1,sha1_smol,sha1_checked}::Sha1 {crypto::sha1,openssl::sha}::Sha1',
    is: 'Hasher',
    origin: weakHash('SHA-1'),
  },
  {
    matches: `{sha2,sha3,blake2}::{Sha,Keccak,Blake}* {blake3,openssl::hash}::Hasher {ring,aws_lc_rs}::digest::Context
      openssl::sha::Sha*`,
    is: 'Hasher',
  },
  { matches: 'des::Tdes*', is: 'Cipher', origin: weakCipher('3DES') },
  { matches: 'des::Des', is: 'Cipher', origin: weakCipher('DES') },
  { matches: 'rc2::Rc2', is: 'Cipher', origin: weakCipher('RC2') },
  { matches: '{rc4,crypto::rc4}::Rc4', is: 'Cipher', origin: weakCipher('RC4') },
  { matches: '{blowfish,crypto::blowfish}::Blowfish{,LE}', is: 'Cipher', origin: weakCipher('Blowfish') },
  { matches: 'ecb::{Encryptor,Decryptor} block_modes::Ecb', is: 'Cipher', origin: weakCipher('ECB mode') },
  {
    matches: `hmac::{{,Simple}Hmac{,Reset},Mac} {cmac::Cmac,poly1305::Poly1305,openssl::sign::Signer,crypto::hmac::Hmac}
      {ring,aws_lc_rs}::hmac::Context digest::Mac hmac_sha256::HMAC`,
    is: 'Mac',
  },
  {
    matches: `rand::**{SmallRng,StepRng,Xoshiro*} fastrand::Rng oorandom::Rand* nanorand::**{WyRand,Pcg64}
      {rand_xorshift,rand_xoshiro,rand_pcg,xorshift,rand_mt}::{X,Pcg,Lcg,Mcg,SplitMix,Mt}*`,
    is: 'Rng',
    origin: { kind: 'weak-random', what: 'a generator that is not cryptographic' },
  },
  {
    matches: 'rand::**{StdRng,ThreadRng}',
    is: 'Rng',
    origin: { kind: 'library-random', what: "one of `rand`'s own generators" },
  },
  { matches: '{rand_chacha,chacha20,rand_hc,rand_isaac}::*Rng rand::rngs::ChaCha*Rng **::{OsRng,SysRng}', is: 'Rng' },
  {
    matches: '{openssl,boring}::ssl::{SslConnector,SslConnectorBuilder,ConnectConfiguration} **::TlsConnector',
    is: 'TlsConnector',
  },
  { matches: '{openssl,boring}::ssl::{SslAcceptor,SslAcceptorBuilder} **::TlsAcceptor', is: 'TlsAcceptor' },

  // Databases and formats.
  { matches: '{,**::}sqlx::**{QueryBuilder,Separated}', is: 'QueryBuilder' },
  {
    matches: `${DATABASES}::**{Pool,Connection,Conn,Client,Transaction,Savepoint,Executor,Queryable,ConnectionTrait,
      TransactionTrait,Manager,::Object,::Database,DbConn}`,
    is: 'Database',
  },
  { matches: '{r2d2,bb8,deadpool,mobc}::**{Pool,PooledConnection,Object}', is: 'inner' },
  { matches: 'bincode::**{DefaultOptions,Options,Configuration,Config}', is: 'Bincode' },
  { matches: '{serde_json,serde_yaml,toml}::**Value', is: 'Document' },
  { matches: 'mime::Mime', is: 'MediaType' },
  { matches: '{regex,regex_lite,fancy_regex}::**Regex', is: 'Regex' },

  // The standard library and its like.
  {
    matches: '{std,tokio,async_std,async_process,smol}::**process::Command async_process::Command subprocess::Exec',
    is: 'Command',
  },
  { matches: '{std,async_std}::path::{Path,PathBuf} camino::Utf8Path{,Buf}', is: 'Path' },
  {
    matches: '{std,tokio,async_std}::fs::File fs_err::{tokio::,}File',
    is: 'File',
    origin: { kind: 'local', what: 'a file' },
  },
  { matches: '{std,tokio,async_std}::fs::OpenOptions fs_err::{tokio::,}OpenOptions', is: 'OpenOptions' },
  { matches: '{std,tokio,async_std}::fs::DirBuilder', is: 'DirBuilder' },
  { matches: '{std::fs,tokio::fs,fs_err,walkdir,ignore}::DirEntry tempfile::{TempDir,NamedTempFile}', is: 'OnDisk' },
  { matches: '{std,tokio}::io::Stdin{,Lock}', is: 'Reader', origin: { kind: 'local', what: 'standard input' } },
  { matches: '{std,tokio,futures,futures_util}::io::**Take http_body{,_util}::Limited', is: 'inner', isLimited: true },
  { matches: '{std,tokio,futures,futures_io,futures_util}::**{Read,BufRead,ReadExt}', is: 'Reader' },
  {
    matches: `str std::string::{String,ToString} std::fmt::Display std::ffi::{OsStr,OsString,CStr,CString}
      {smol_str::SmolStr,compact_str::CompactString,secrecy::SecretString} **::HeaderValue`,
    is: 'Text',
  },
  { matches: 'u8 i8', is: 'Byte' },
  { matches: 'u16 i16 std::num::NonZero{U8,U16}', is: 'Short' },
  { matches: '{u,i}{32,64,128,size} f{32,64} std::num::NonZero*', is: 'Number' },
  { matches: 'bool', is: 'Bool' },
  { matches: 'char', is: 'Char' },
  {
    matches: `{uuid,ulid}::{Uuid,Ulid} sqlx::types::{Uuid,Decimal} std::net::{Ip,Socket}*Addr* std::time::{Duration,Instant}
      {chrono,time,jiff}::**{Date,Time,Timestamp,Duration} rust_decimal::Decimal semver::Version **::StatusCode`,
    is: 'Inert',
  },
  { matches: `bytes::{Bytes,BytesMut,Buf} ${FRAMEWORKS}::**::Bytes{,Mut} bstr::{BStr,BString}`, is: 'Bytes' },
  {
    matches: `std::vec::Vec std::collections::**{VecDeque,HashSet,BTreeSet,LinkedList,BinaryHeap}
      {indexmap,hashbrown,rustc_hash,ahash,phf}::*Set`,
    is: 'List',
  },
  { matches: '{std::collections,indexmap,hashbrown,rustc_hash,ahash,dashmap,phf}::**Map', is: 'Map' },
  { matches: 'std::iter::{Iterator,IntoIterator,ExactSizeIterator,DoubleEndedIterator}', is: 'Iter' },
  { matches: 'std::fmt::Result', is: 'Inert' },
  {
    matches: `**::Result std::option::Option std::boxed::Box std::{rc::Rc,sync::Arc,pin::Pin,borrow::Cow,future::Future}
      std::convert::{AsRef,AsMut,Into} std::borrow::Borrow std::cell::{RefCell,Ref,RefMut,OnceCell,LazyCell}
      {std::sync,tokio::sync,parking_lot}::{Mutex,RwLock,*Guard,OnceLock,LazyLock,OnceCell} once_cell::*::{Lazy,OnceCell}
      {std,tokio,async_std,futures}::io::{BufReader,BufStream,BufWriter,Cursor,ReadHalf} tokio_util::codec::Framed{,Read}
      secrecy::Secret{,Box} zeroize::Zeroizing`,
    is: 'inner',
  },
]);

/** The public fields of outside types, as `Family.field`, whose own family matters. */
export const FIELD_FAMILIES = new Map([['Upload.file', 'OnDisk']]);
