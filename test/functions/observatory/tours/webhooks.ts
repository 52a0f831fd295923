export const tourWebhooks = async () => undefined;
