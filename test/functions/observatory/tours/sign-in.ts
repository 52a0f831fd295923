export async function tourSignIn(_tour) {
  await Promise.resolve();
}
