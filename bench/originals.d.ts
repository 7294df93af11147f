// The published packages have no types, and the same signatures as this one.

declare module 'original-10' {
  export * from 'taskcluster-lib-scopes';
}

declare module 'original-11' {
  export * from 'taskcluster-lib-scopes';
}
