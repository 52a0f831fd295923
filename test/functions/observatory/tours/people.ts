export async function tourPeople(_tour) {
  await Promise.resolve();
}
