import manifest from '../../../package.json' with { type: 'json' };

/** Defined by the build, as a digest of the source. */
declare const ULTRARUST_BUILD: string | undefined;

export const VERSION: string = manifest.version;

/** False when the libs run from source, as in unit tests. */
export const IS_BUNDLED: boolean = typeof ULTRARUST_BUILD !== 'undefined';

/** Tells apart two builds of one version, such as installs from two git commits, which may find different things. */
export const BUILD_ID = `${VERSION}+${IS_BUNDLED ? ULTRARUST_BUILD : 'source'}`;

/** The version of Nx that `init` installs: the one that this build is tested with. */
export const NX_VERSION: string = manifest.devDependencies.nx;
