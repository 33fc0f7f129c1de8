declare module "*.vert" {
  const shader: { readonly name: string; readonly spirv: Uint8Array };
  export default shader;
}
declare module "*.frag" {
  const shader: { readonly name: string; readonly spirv: Uint8Array };
  export default shader;
}
declare module "*.comp" {
  const shader: { readonly name: string; readonly spirv: Uint8Array };
  export default shader;
}
