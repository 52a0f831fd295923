import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasErrorCode } from '../../../lib/tools/error-code.ts';

interface Setting {
  section: string;
  key: string;
  value: string;
}

type Variable = [name: string, value: string];

/** The later one wins. */
const PIP_SECTIONS = ['global', 'install'];

/** Settings in the arm's own HOME, which an agent can't see, as the variables that say the same. */
export function userSettings(environment: NodeJS.ProcessEnv): Record<string, string> {
  const finders = [npmSettings, pipSettings, cargoSettings];
  return Object.fromEntries(finders.flatMap((find) => find(environment)));
}

function npmSettings(environment: NodeJS.ProcessEnv): Variable[] {
  const named = environment.npm_config_userconfig ?? environment.NPM_CONFIG_USERCONFIG;
  return settingsIn(named ?? under(environment.HOME, '.npmrc'))
    .filter(({ section, key }) => section === '' && key === 'registry')
    .map(({ value }) => ['npm_config_registry', value]);
}

function pipSettings({ HOME, XDG_CONFIG_HOME, PIP_CONFIG_FILE }: NodeJS.ProcessEnv): Variable[] {
  const settings = [
    under(HOME, '.pip/pip.conf'),
    under(XDG_CONFIG_HOME ?? under(HOME, '.config'), 'pip/pip.conf'),
    under(HOME, 'Library/Application Support/pip/pip.conf'),
    PIP_CONFIG_FILE,
  ].flatMap(settingsIn);
  return PIP_SECTIONS.flatMap((name) => settings.filter(({ section }) => section === name)).map(
    ({ key, value }) => [`PIP_${inCapitals(key)}`, value],
  );
}

function cargoSettings({ HOME, CARGO_HOME }: NodeJS.ProcessEnv): Variable[] {
  return settingsIn(under(CARGO_HOME ?? under(HOME, '.cargo'), 'config.toml'))
    .filter(({ section, key }) => section.startsWith('registries.') && key === 'index')
    .map(({ section, value }) => [`CARGO_${inCapitals(section)}_INDEX`, value]);
}

/** Reads what INI and TOML share. An indented line that sets nothing goes on with the last value. */
function settingsIn(file: string | undefined): Setting[] {
  const settings: Setting[] = [];
  let section = '';
  for (const line of textOf(file).split('\n')) {
    const content = line.replace(/(^|\s)[#;].*/s, '').trim();
    const heading = /^\[(.*)\]$/.exec(content)?.[1];
    const [, key, value = ''] = /^([\w-]+)\s*(?:=|:(?!\/\/))\s*(.*)$/.exec(content) ?? [];
    const last = settings.at(-1);
    if (heading !== undefined) section = heading;
    else if (key) settings.push({ section, key, value: value.replace(/^(["'])(.*)\1$/, '$2') });
    else if (last && /^\s/.test(line) && !content.includes('=')) {
      last.value = `${last.value} ${content}`.trim();
    }
  }
  return settings;
}

function textOf(file: string | undefined): string {
  try {
    return file ? readFileSync(file, 'utf8') : '';
  } catch (error) {
    if (hasErrorCode(error, 'ENOENT', 'ENOTDIR', 'EISDIR', 'EACCES')) return '';
    throw error;
  }
}

function under(folder: string | undefined, path: string): string | undefined {
  return folder && join(folder, path);
}

function inCapitals(name: string): string {
  return name.toUpperCase().replace(/\W/g, '_');
}
