// Imported with `type: "file"`, which gives a path and embeds the file in a built game.
declare module "harfbuzzjs/dist/harfbuzz.wasm" {
  const path: string;
  export default path;
}

declare module "@expo-google-fonts/inter/500Medium/Inter_500Medium.ttf" {
  const path: string;
  export default path;
}
