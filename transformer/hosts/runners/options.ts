export interface BundlerOptions {
  /** The path of the tsconfig.json for every file. By default, each file has the nearest one above it. */
  readonly tsconfig?: string;
}
