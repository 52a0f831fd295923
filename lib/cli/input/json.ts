import { messageOf } from '../../domain/errors.ts';
import { Values } from '../../domain/flows/schema.ts';
import { UsageError } from '../errors.ts';

export function objectFrom(flag: string): (text: string) => Values {
  return (text) => {
    const example = `must be a JSON object, such as '{"key": "value"}'`;
    try {
      return Values.parse(JSON.parse(text));
    } catch (error) {
      const cause = error instanceof SyntaxError ? ` (${messageOf(error)})` : '';
      throw new UsageError(`${flag}: ${example}${cause}`, { cause: error });
    }
  };
}
