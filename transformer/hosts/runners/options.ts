export interface BundlerOptions {
  /** The path of the tsconfig.json for every file. By default, each file uses the nearest one above it. */
  readonly tsconfig?: string;
}
