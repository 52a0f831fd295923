import { Option } from '@commander-js/extra-typings';
import {
  ScopeType,
  SecretKey,
  SecretType,
  type SetSecret,
  SHORTEST_TELLING_VALUE,
} from '../../../domain/secrets/schema.ts';
import { importSecrets } from '../../api/import-secrets.ts';
import { openScope } from '../../api/secret-scope.ts';
import type { CommandGroup } from '../../cli.ts';
import { UsageError } from '../../errors.ts';
import { checked, choice } from '../../input/checked.ts';
import { readEnvFile } from '../../input/env-file.ts';
import { readSecret, readTextFile } from '../../input/read-text.ts';
import { fields, table } from '../../terminal/table.ts';
import { projectSecretCommands } from './project-secrets.ts';

const KEY_HELP = 'its name, such as OPENAI_API_KEY';
const TYPE = choice('--type <type>', 'how it is used (default: env_var)', SecretType.options);

export const secretsCommands: CommandGroup = (parent, cli) => {
  const secrets = parent.command('secrets').description('store model keys, tokens and the like');
  const inScope = (verb: string) =>
    secrets
      .command(verb)
      .option('--project <project>', "a project's secrets")
      .option('--org <org>', "an org's secrets")
      .option('--user <user>', "a user's secrets; `me` for your own")
      .option('--system', "the whole system's secrets (the default)")
      .addOption(
        new Option('--scope <scope>', 'the scope, where it needs no name').choices(
          ScopeType.options,
        ),
      );

  inScope('set')
    .description('set a secret, or give it a new value')
    .argument('<key>', KEY_HELP, secretKey)
    .argument('[value]', 'its value (default: standard input, or a hidden prompt)')
    .option('--file <file>', 'read the value from a text file, as it is')
    .addOption(TYPE)
    .action(async (key, given, { type, file, ...flags }) => {
      if (given !== undefined && file !== undefined) {
        throw new UsageError('value: is given twice. Give it one way.');
      }
      const scope = await openScope(await cli.connect(), flags);
      const read = (): Promise<string> =>
        file === undefined
          ? readSecret('value', `Value of ${key}`, { isWhole: type === 'file' })
          : readTextFile('--file', file);
      const secret = { key, type, value: given ?? (await read()) };
      cli.show(await scope.set(secret), [
        `${key} is set for ${scope.name}.`,
        ...shortNotice([secret]),
      ]);
    });

  inScope('update')
    .description("change a secret's type, and keep its value")
    .argument('<key>', KEY_HELP, secretKey)
    .addOption(choice('--type <type>', 'how it is used', SecretType.options).makeOptionMandatory())
    .action(async (key, { type, ...flags }) => {
      const scope = await openScope(await cli.connect(), flags);
      cli.show(await scope.update(key, { type }), [`${key} now has the type ${type}.`]);
    });

  inScope('import')
    .description('set each KEY=value of a .env file; with a bad line, none')
    .argument('[file]', 'the file; - for standard input')
    .option('--file <file>', 'the same, as a flag')
    .option('--verbatim', 'take all that follows = as it is, quotes and # included')
    .action(async (argument, { file = argument, verbatim = false, ...flags }) => {
      if (file === undefined || (argument ?? file) !== file) {
        throw new UsageError('Name one file to import, such as .env.');
      }
      const { secrets: found, empty } = await readEnvFile('import', file, { verbatim });
      const scope = await openScope(await cli.connect(), flags);
      await importSecrets(scope, found);
      const keys = found.map(({ key }) => key);
      cli.show({ imported: keys, skipped: empty }, [
        keys.length > 0
          ? `Set for ${scope.name}: ${keys.join(', ')}.`
          : `${file === '-' ? 'Standard input' : file} sets nothing.`,
        ...(empty.length > 0 ? [`Skipped, for want of a value: ${empty.join(', ')}.`] : []),
        ...shortNotice(found),
      ]);
    });

  inScope('list')
    .description("list a scope's secrets, without their values")
    .action(async (flags) => {
      const scope = await openScope(await cli.connect(), flags);
      const data = await scope.list();
      const rows = data.map((one) => [one.key, one.type, one.scope_type, one.updated_at]);
      const none = `No secret is set for ${scope.name}. --project, --org and --user name other scopes.`;
      cli.show(
        { data },
        rows.length > 0 ? table(['KEY', 'TYPE', 'SCOPE', 'UPDATED'], rows) : [none],
      );
    });

  inScope('show')
    .description('show a secret, masked')
    .argument('<key>', KEY_HELP, secretKey)
    .action(async (key, flags) => {
      const scope = await openScope(await cli.connect(), flags);
      const secret = await scope.show(key);
      const { masked_value: Value, type: Type, updated_at: Updated } = secret;
      cli.show(secret, fields({ Key: key, Value, Type, For: scope.name, Updated }));
    });

  inScope('delete')
    .description('delete a secret')
    .argument('<key>', KEY_HELP, secretKey)
    .action(async (key, flags) => {
      const scope = await openScope(await cli.connect(), flags);
      await scope.delete(key);
      cli.show({ key, deleted: true }, [`${key} is no longer set for ${scope.name}.`]);
    });

  projectSecretCommands(secrets, cli);
};

function shortNotice(secrets: SetSecret[]): string[] {
  const short = secrets.filter(({ value }) => value.length < SHORTEST_TELLING_VALUE);
  if (short.length === 0) return [];
  return [
    `Under ${SHORTEST_TELLING_VALUE} characters: ${short.map(({ key }) => key).join(', ')}. A job ` +
      'that is given such a value has it blanked out of all its output. Put what is no secret in ' +
      'env_overrides.',
  ];
}

function secretKey(text: string): string {
  if (text.includes('=')) throw new UsageError('key: put a blank between key and value, not =.');
  return checked('key', SecretKey, text);
}
