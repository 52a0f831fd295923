export const tourCron = async () => undefined;
