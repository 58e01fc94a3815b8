import { ALL_HAZARDS, Hazard, PATH_HAZARDS, TEXT_HAZARDS } from '../flow/hazard';
import { FS } from './signatures';
import { type Row, Table } from './table';

export interface GuardRow extends Row {
  clears: number;
  /** The row applies only if the first argument is a constant that matches. A set of characters is spelt `[abc]`. */
  given?: RegExp;
  /** Likewise for the second argument. */
  replacement?: RegExp;
  /** Likewise for the receiver. */
  on?: RegExp;
  /** The row applies only if the receiver holds no untrusted data, came from `canonicalize`, or holds no `/`. */
  receiver?: 'trusted' | 'canonical' | 'component';
}

/** A call whose result is safe from some hazards. The first row that applies decides. */
export interface Sanitiser extends GuardRow {
  /** The row applies only if it has an argument, and one operand is no unbounded number from outside. */
  needsBound?: true;
}

/** Text without a `/` can still be `..`. */
const ONE_COMPONENT = Hazard.root | Hazard.separator;
const CODE_HAZARDS = Hazard.shell | Hazard.sql;
const SLASH = /^\/$|^\[.*\/.*\]$/;
const DOTS = /^\.\.?$|^\[.*\..*\]$/;
const SLASH_AND_DOT = /^\[(?=.*\/).*\..*\]$/;
const HARMLESS_REPLACEMENT = /^[\w% -]*$/;

/** A function of the workspace, or of an unknown type, that has one of these words in its name. */
const named = (words: string): string => `{own,?}{::,.}{,*_}${words}{,_*}`;
const CLEANING = '{sanitize,sanitise,sanitized,escape,escaped,quote,quoted}';
/** Likewise, where another word says what the text is made safe for. */
const cleaningFor = (words: string): string => named(`{${CLEANING}_{,*_}${words},${words}_{,*_}${CLEANING}}`);

export const SANITISERS = new Table<Sanitiser>([
  {
    matches: `Path.{file_name,extension} .{enclosed_name,mangled_name,sanitized_name} OnDisk.* Upload.name
      UploadName.as_str {sanitize_filename,sanitise_file_name}::saniti* filenamify::filenamify safe_path::scoped_*
      {own,?}{::,.}{safe_join,secure_filename,basename}`,
    clears: PATH_HAZARDS,
  },
  // The stem of `...zip` is `..`.
  { matches: 'Path.{file_stem,file_prefix}', clears: ONE_COMPONENT },
  // Each part of a parsed media type is one token, with no slash in it.
  { matches: 'MediaType.{type_,subtype,suffix}', clears: ONE_COMPONENT },
  // On something from a request, `file_name` is more likely what the sender called an upload.
  { matches: '?.{file_name,file_stem,extension}', clears: PATH_HAZARDS, receiver: 'trusted' },
  // `str::strip_prefix` is not here: it takes one slash off `//etc`.
  { matches: '.{trim_start_matches,trim_matches} Path.strip_prefix', clears: Hazard.root, given: SLASH },
  { matches: '.rsplit', clears: ONE_COMPONENT, given: SLASH },
  { matches: '.replace', clears: PATH_HAZARDS, given: SLASH_AND_DOT, replacement: HARMLESS_REPLACEMENT },
  { matches: '.replace', clears: ONE_COMPONENT, given: SLASH, replacement: HARMLESS_REPLACEMENT },
  { matches: '.replace', clears: Hazard.parent, given: DOTS, replacement: HARMLESS_REPLACEMENT },
  { matches: '.replace', clears: Hazard.sql, given: /^['"]$/, replacement: /^(''|""|)$/ },
  { matches: '.replace', clears: Hazard.shell, given: /^'$/, replacement: /^'(\\'|"'")'$/ },
  {
    matches: 'shell_escape::**::escape {shlex,shell_words}::{try_,}{quote,join} shell_quote::*::quote',
    clears: Hazard.shell,
  },
  { matches: 'pg_escape::quote_* postgres_protocol::escape::escape_*', clears: Hazard.sql },
  {
    matches: '{hex,bs58,const_hex}::encode* faster_hex::hex_string* .{encode_hex,to_hex} slug::slugify',
    clears: TEXT_HAZARDS,
  },
  // Base64 has `-` in one alphabet and `/` in the other. Percent-encoding keeps `.` and `-`.
  { matches: 'base64::**URL_SAFE*.encode', clears: CODE_HAZARDS | PATH_HAZARDS },
  { matches: 'base64::encode base64::**STANDARD*.encode', clears: CODE_HAZARDS | Hazard.option | Hazard.parent },
  { matches: 'urlencoding::encode*', clears: CODE_HAZARDS | ONE_COMPONENT },

  {
    matches: cleaningFor('{html,xml,json,js,csv,markdown,regex,glob,like,log,ansi,debug,default,ascii,unicode}'),
    clears: 0,
  },
  { matches: cleaningFor('{sql,ident,identifier,literal,table,column}'), clears: Hazard.sql },
  { matches: cleaningFor('{shell,sh,bash}'), clears: Hazard.shell },
  { matches: cleaningFor('{path,filename,file}'), clears: PATH_HAZARDS },
  { matches: named('{escape,escaped,quote,quoted}'), clears: CODE_HAZARDS },
  { matches: named('{sanitize,sanitise,sanitized,slugify,hash,digest}'), clears: TEXT_HAZARDS },

  {
    matches: `.take http_body{,_util}::Limited::new Body.{open,to_bytes_limited,into_bytes_limit} BodyOptions.limit
      axum::body::to_bytes actix_web::body::to_bytes_limited`,
    clears: Hazard.length,
    needsBound: true,
  },
  // ureq stops these at 10 MB.
  { matches: 'Response.into_string Body.{read_to_string,read_to_vec}', clears: Hazard.length },
  { matches: '.{min,clamp} std::cmp::min', clears: Hazard.magnitude, needsBound: true },
]);

/** A call that tells something about a value. `Some` and `Ok` count as true. */
export interface Check extends GuardRow {
  when: boolean;
  about: 'subject' | 'arguments' | 'operands';
}

const VALIDATING = `{valid,validate,validated,safe,allowed,permitted,whitelisted,allowlisted,check,ensure,verify,reject,
  identifier,ident,within,inside}`;

export const CHECKS = new Table<Check>([
  { matches: '.contains', given: DOTS, when: false, about: 'subject', clears: Hazard.parent },
  { matches: '.starts_with', given: SLASH, when: false, about: 'subject', clears: Hazard.root },
  // With no `/` in it, only a name that starts with a dot can be `..`.
  { matches: '.starts_with', given: DOTS, receiver: 'component', when: false, about: 'subject', clears: Hazard.parent },
  { matches: '.starts_with', given: /^-$/, when: false, about: 'subject', clears: Hazard.option },
  { matches: '.{is_absolute,has_root}', when: false, about: 'subject', clears: Hazard.root },
  { matches: '.is_relative', when: true, about: 'subject', clears: Hazard.root },
  {
    matches: '{Path,?}.{starts_with,strip_prefix}',
    receiver: 'canonical',
    when: true,
    about: 'subject',
    clears: PATH_HAZARDS,
  },
  // As text, `/srv/files-private` starts with `/srv/files`.
  {
    matches: 'Text.starts_with',
    given: /.\/$/,
    receiver: 'canonical',
    when: true,
    about: 'subject',
    clears: PATH_HAZARDS,
  },
  { matches: 'sanitize_filename::is_sanitized*', when: true, about: 'arguments', clears: PATH_HAZARDS },
  { matches: 'Regex.is_match', on: /^\[\^.*\]\+?$/, when: false, about: 'arguments', clears: TEXT_HAZARDS },
  // A pattern that is not anchored at both ends passes any text that has a match somewhere in it.
  {
    matches: 'Regex.is_match',
    on: /^(?!(\(\?\w+\))?[\s(]*(\^|\\A|\{\}).*(\$|\\z|\{\})[\s)]*$)/s,
    when: true,
    about: 'arguments',
    clears: 0,
  },
  {
    matches: '.is_{ascii_,}{alphanumeric,alphabetic,digit,hexdigit,numeric,lowercase,uppercase}',
    when: true,
    about: 'subject',
    clears: TEXT_HAZARDS,
  },
  {
    matches: '{List,Map,Iter,?}.{contains,contains_key,binary_search} Map.get .is_match',
    receiver: 'trusted',
    when: true,
    about: 'arguments',
    clears: ALL_HAZARDS,
  },
  { matches: 'Inert::{parse*,from_str,try_parse}', when: true, about: 'arguments', clears: TEXT_HAZARDS },
  // These check who is asking, or whether something is there. They say nothing of what the text holds.
  {
    matches:
      '{own,?}{::,.}*{auth,password,permission,token,signature,exist,rate,access,session}* {own,?}{::,.}ensure_{dir,parent,folder}*',
    when: true,
    about: 'operands',
    clears: 0,
  },
  {
    matches: `{own,?}{::,.}{is,has,contains,looks}_*{invalid,unsafe,traversal,forbidden,illegal,dangerous,suspicious}*
      ${named('not_{valid,safe,allowed,permitted}')}`,
    when: false,
    about: 'operands',
    clears: ALL_HAZARDS,
  },
  { matches: named(VALIDATING), when: true, about: 'operands', clears: ALL_HAZARDS },
]);

/** Calls that resolve `..` and links, after which a prefix test means something. */
export const CANONICALISERS = `.canonicalize{,_utf8} {${FS},dunce}::canonicalize path_clean::clean Path.{clean,absolutize}`;

/** What a path is free of if none of its components is of this kind. */
export const COMPONENT_HAZARDS = new Map<string, number>([
  ['ParentDir', Hazard.parent],
  ['RootDir', Hazard.root],
]);
