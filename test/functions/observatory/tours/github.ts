export const tourGitHub = async () => undefined;
