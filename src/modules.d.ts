/** Templates are precompiled by the build. They escape nothing: each format's own function does. */
declare module '*.hbs' {
  const render: (values: object) => string
  export default render
}

declare module 'marked-terminal' {
  export function markedTerminal(options: object): import('marked').MarkedExtension
}
