declare module 'ssh2/lib/protocol/*' {
  const members: unknown;
  export default members;
}
