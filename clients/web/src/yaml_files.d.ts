// The bundler reads example files as text.
declare module "*.yaml" {
  const text: string;
  export default text;
}
