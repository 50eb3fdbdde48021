/** The package's version, set by the build. */
declare const PLOTPROOF_VERSION: string;

declare module '*?worker-source' {
  const source: string;
  export default source;
}
