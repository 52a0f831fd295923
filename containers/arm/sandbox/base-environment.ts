/** All that an agent gets of the supervisor's environment, unless the sandbox is given more. */
const INHERITED_VARIABLES = ['PATH', 'LANG', 'LC_ALL', 'TZ'];

export function baseEnvironment(home: string, tmp: string): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) =>
    INHERITED_VARIABLES.includes(name),
  );
  return {
    PATH: '/usr/local/bin:/usr/bin:/bin',
    LANG: process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8',
    ...Object.fromEntries(inherited),
    HOME: home,
    TMPDIR: tmp,
    // Programs fall back on these when a user id has no account.
    USER: 'agent',
    LOGNAME: 'agent',
    SHELL: '/bin/bash',
    TERM: 'dumb',
  };
}
