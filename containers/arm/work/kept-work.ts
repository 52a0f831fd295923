/** The remedy that ends the message of every job whose finished work did not reach the remote. */
export function keptWork(jobId: string): string {
  return (
    `\`cirrata job work ${jobId}\` fetches its work, and ` +
    `\`cirrata job retry ${jobId}\` runs it again.`
  );
}

export function savedWork(jobId: string): string {
  return (
    `Saved what was not pushed: \`cirrata job diff ${jobId}\` prints it, and ` +
    `\`cirrata job work ${jobId}\` fetches it unless it holds a secret.`
  );
}
