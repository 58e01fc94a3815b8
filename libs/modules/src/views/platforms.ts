import { UserError } from '@ultrarust/core';
import { cfgOption } from './cfg';

export interface Platform {
  triple: string;
  /** What rustc sets for a debug build. */
  options: string[];
}

/** By a triple's first part; the first match wins. The columns: `target_arch`, pointer width, widest atomic. */
const ARCHITECTURES: [RegExp, string, number, number][] = [
  [/^x86_64/, 'x86_64', 64, 64],
  [/^i[3-6]86/, 'x86', 32, 64],
  [/^(aarch64|arm64)/, 'aarch64', 64, 128],
  [/^thumbv6m/, 'arm', 32, 0],
  [/^(thumbv[78]e?m|armv5)/, 'arm', 32, 32],
  [/^(arm|thumb)/, 'arm', 32, 64],
  [/^wasm32/, 'wasm32', 32, 64],
  [/^wasm64/, 'wasm64', 64, 64],
  [/^riscv64/, 'riscv64', 64, 64],
  [/^riscv32(g|ima)/, 'riscv32', 32, 32],
  [/^riscv32/, 'riscv32', 32, 0],
  [/^powerpc64/, 'powerpc64', 64, 64],
  [/^powerpc/, 'powerpc', 32, 32],
  [/^s390x/, 's390x', 64, 128],
  [/^loongarch64/, 'loongarch64', 64, 64],
  [/^mips64/, 'mips64', 64, 64],
  [/^mips/, 'mips', 32, 32],
  [/^sparc(64|v9)/, 'sparc64', 64, 64],
];
const BIG_ENDIAN = /^(s390x|sparc.*|powerpc(64)?|mips(64)?|armeb.*|aarch64_be)$/;

/** By the rest of the triple; the first match wins. The columns: `target_os`, where it is not the match itself, and the families. */
const SYSTEMS: [RegExp, string | undefined, string[]][] = [
  [/android/, undefined, ['unix']],
  [/darwin/, 'macos', ['unix']],
  [/linux|ios|tvos|watchos|visionos|(free|net|open)bsd|dragonfly|solaris|illumos/, undefined, ['unix']],
  [/fuchsia|redox|haiku|aix|hurd|vxworks/, undefined, ['unix']],
  [/windows/, undefined, ['windows']],
  [/emscripten/, undefined, ['unix', 'wasm']],
  [/wasi/, undefined, ['wasm']],
  [/^unknown-unknown$/, 'unknown', ['wasm']],
  [/none|uefi|hermit/, undefined, []],
];

const HOST_ARCHITECTURES: Record<string, string> = {
  x64: 'x86_64',
  ia32: 'i686',
  arm64: 'aarch64',
  ppc64: 'powerpc64le',
  loong64: 'loongarch64',
};
const HOST_SYSTEMS: Record<string, string> = {
  linux: 'unknown-linux-gnu',
  darwin: 'apple-darwin',
  win32: 'pc-windows-msvc',
  sunos: 'unknown-illumos',
};

/** The `cfg` options of a target triple, by default this machine's. */
export function platformOf(triple = hostTriple()): Platform {
  const [cpu = '', ...parts] = triple.split('-');
  const rest = parts.join('-');
  const architecture = ARCHITECTURES.find(([pattern]) => pattern.test(cpu));
  const system = SYSTEMS.find(([pattern]) => pattern.test(rest));
  if (!architecture || !system) {
    throw new UserError(
      `The cfg values of the target \`${triple}\` are not known. Give --target the triple of a like platform, such as x86_64-unknown-linux-gnu.`,
    );
  }
  const [, arch, pointerWidth, widestAtomic] = architecture;
  const [pattern, os, families] = system;
  const vendor = /^(apple|pc|sun|ibm|wrs)-/.exec(rest)?.[1] ?? 'unknown';
  const hasWideAtomics = pointerWidth === 64 && /apple|windows/.test(rest);
  const atomics = [8, 16, 32, 64, 128].filter((width) => hasWideAtomics || width <= widestAtomic);
  const values = {
    target_arch: [arch],
    target_os: [os ?? pattern.exec(rest)?.[0] ?? ''],
    target_family: families,
    target_vendor: [vendor],
    target_env: [/gnu|musl|msvc|uclibc|ohos|(?<=wasi)p\d/.exec(rest)?.[0] ?? ''],
    target_endian: [BIG_ENDIAN.test(cpu) ? 'big' : 'little'],
    target_pointer_width: [String(pointerWidth)],
    target_has_atomic: atomics.length > 0 ? [...atomics.map(String), 'ptr'] : [],
    panic: [families.length === 0 || families.join() === 'wasm' ? 'abort' : 'unwind'],
  };
  const options = Object.entries(values).flatMap(([name, all]) => all.map((value) => cfgOption(name, value)));
  return { triple, options: [...options, ...families.filter((family) => family !== 'wasm'), 'debug_assertions'] };
}

function hostTriple(): string {
  const { arch, platform } = process;
  return `${HOST_ARCHITECTURES[arch] ?? arch}-${HOST_SYSTEMS[platform] ?? `unknown-${platform}`}`;
}
