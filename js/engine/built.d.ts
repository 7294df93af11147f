// What scripts/wasm.js writes: the module as text, which needs no fetch and no bundler option.

declare module '*.wasm.js' {
  const text: string;
  export = text;
}
