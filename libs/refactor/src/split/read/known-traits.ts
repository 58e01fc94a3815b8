/** Traits outside the workspace, and the methods for which code imports them. `write!` calls `write_fmt`. */
const METHODS: Record<string, string> = {
  Any: 'type_id',
  AsFd: 'as_fd',
  AsHandle: 'as_handle',
  AsRawFd: 'as_raw_fd',
  AsRawHandle: 'as_raw_handle',
  AsRawSocket: 'as_raw_socket',
  AsSocket: 'as_socket',
  Borrow: 'borrow',
  BorrowMut: 'borrow_mut',
  BufRead: 'fill_buf consume read_until skip_until read_line split lines',
  BuildHasher: 'build_hasher hash_one',
  Debug: 'fmt',
  Deref: 'deref',
  DerefMut: 'deref_mut',
  Display: 'fmt',
  Error: 'source description cause',
  FromIterator: 'from_iter',
  FromRawFd: 'from_raw_fd',
  FromRawHandle: 'from_raw_handle',
  FromRawSocket: 'from_raw_socket',
  FromStr: 'from_str',
  Future: 'poll',
  Hash: 'hash hash_slice',
  Hasher: 'finish write write_u8 write_u16 write_u32 write_u64 write_usize',
  IntoRawFd: 'into_raw_fd',
  IntoRawHandle: 'into_raw_handle',
  IntoRawSocket: 'into_raw_socket',
  IsTerminal: 'is_terminal',
  Not: 'not',
  Read: 'read read_vectored read_to_end read_to_string read_exact by_ref bytes chain take',
  Seek: 'seek rewind stream_position seek_relative',
  TryFrom: 'try_from',
  TryInto: 'try_into',
  Write: 'write write_vectored write_all write_fmt write_str write_char flush by_ref',
};

/** Names in the standard library that are both a trait and a type, and the module of the trait. */
const ONLY_IN: Record<string, string> = { Error: 'error' };

export function methodsOfStandardTrait(path: string[]): string[] | undefined {
  const name = path.at(-1) ?? '';
  if (!Object.hasOwn(METHODS, name) || (name in ONLY_IN && path.at(-2) !== ONLY_IN[name])) return undefined;
  return METHODS[name]?.split(' ');
}

/** So common that a call says little about which type or trait it means. */
export const COMMON_METHODS = new Set(
  `new default from into clone len is_empty iter iter_mut into_iter next map filter collect get get_mut insert remove push
  pop clear contains extend take unwrap expect ok err is_some is_none is_ok is_err as_ref as_mut as_str to_string to_owned
  and_then unwrap_or map_err first last find any all min max cmp eq start end`.split(/\s+/),
);
