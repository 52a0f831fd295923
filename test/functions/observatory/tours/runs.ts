export const tourRuns = async () => undefined;
