export const tourManifest = async () => undefined;
