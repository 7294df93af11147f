// What scripts/wasm.js writes: the module as text, which needs no fetch and no bundler option.

declare module '*.wasm.js' {
  /** `null` where the build had to skip it. */
  const text: string | null;
  export = text;
}
