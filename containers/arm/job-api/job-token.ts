interface Sent {
  answer: Response;
  /** The one that the answered request carried. */
  token: string;
}

/** A job's signed token. Most jobs never call the API, so it is fetched at the first request. */
export class JobToken {
  readonly #issue: () => Promise<string>;
  #current: Promise<string> | null = null;

  constructor(issue: () => Promise<string>) {
    this.#issue = issue;
  }

  /** A token can expire, or lose its key, while its attempt runs. A 401 has changed nothing. */
  async send(request: (token: string) => Promise<Response>): Promise<Sent> {
    const held = this.#get();
    const answer = await request(await held);
    if (answer.status !== 401) return { answer, token: await held };
    await answer.body?.cancel();
    // Another request may have replaced it already.
    if (this.#current === held) this.#current = null;
    const token = await this.#get();
    return { answer: await request(token), token };
  }

  #get(): Promise<string> {
    this.#current ??= this.#issue().catch((error: unknown) => {
      this.#current = null;
      throw error;
    });
    return this.#current;
  }
}
