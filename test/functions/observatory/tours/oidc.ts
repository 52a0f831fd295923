export async function tourOidc(_tour) {
  await Promise.resolve();
}
