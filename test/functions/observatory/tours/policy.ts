export async function tourPolicy(_tour) {
  await Promise.resolve();
}
