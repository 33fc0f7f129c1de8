const find = (name: string) => Bun.resolveSync(name, import.meta.dir);

export const INTER = find("@expo-google-fonts/inter/500Medium/Inter_500Medium.ttf");
export const ARABIC = find("@expo-google-fonts/noto-sans-arabic/400Regular/NotoSansArabic_400Regular.ttf");
export const DEVANAGARI = find("@expo-google-fonts/noto-sans-devanagari/400Regular/NotoSansDevanagari_400Regular.ttf");
export const MONO_OTF = find("source-code-pro/OTF/SourceCodePro-Regular.otf");
