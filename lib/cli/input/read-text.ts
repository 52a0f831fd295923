import { createReadStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { messageOf } from '../../domain/errors.ts';
import { decodeFile } from '../../domain/input/decode.ts';
import { UsageError } from '../errors.ts';

/** Holds the longest text that the API takes, even as UTF-16. A wrong file is not read to its end. */
const LARGEST_INPUT_BYTES = 2 * 1024 * 1024 + 2;

/** `name` is the flag or the field to blame. */
export function readTextFile(name: string, file: string): Promise<string> {
  return readText(name, file, createReadStream(file));
}

export function readStandardInput(name: string): Promise<string> {
  return readText(name, 'standard input', process.stdin);
}

/** The whole file, or else somewhat more than `most` bytes of it. */
export function readFileStart(name: string, file: string, most: number): Promise<Buffer> {
  return readStart(name, file, createReadStream(file), most);
}

async function readText(name: string, source: string, stream: Readable): Promise<string> {
  const bytes = await readStart(name, source, stream, LARGEST_INPUT_BYTES);
  if (bytes.length > LARGEST_INPUT_BYTES)
    throw new UsageError(`${name}: ${source} holds over 1 MB.`);
  return decodeFile(bytes).text;
}

async function readStart(
  name: string,
  source: string,
  stream: Readable,
  most: number,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  try {
    for await (const chunk of stream) {
      chunks.push(chunk);
      bytes += chunk.length;
      if (bytes > most) break;
    }
  } catch (error) {
    throw new UsageError(`${name}: ${source} can't be read (${messageOf(error)}).`);
  }
  return Buffer.concat(chunks);
}

/** From a pipe, or else from a prompt that shows nothing. Either keeps it out of shell history. */
export async function readSecret(
  name: string,
  prompt: string,
  { isWhole = false } = {},
): Promise<string> {
  if (!process.stdin.isTTY) {
    const text = await readStandardInput(name);
    // The line break that `echo` adds is no part of a value, unless that is a file.
    return isWhole ? text : text.replace(/\r?\n$/, '');
  }
  const { default: password } = await import('@inquirer/password');
  try {
    return await password({ message: prompt }, { output: process.stderr });
  } catch (error) {
    if (!(error instanceof Error && error.name === 'ExitPromptError')) throw error;
    throw new Error('Cancelled. Nothing was saved.', { cause: error });
  }
}
