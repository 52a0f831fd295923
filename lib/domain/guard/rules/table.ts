import type { GuardAction } from '../schema.ts';

export interface Rule {
  action: Exclude<GuardAction, 'allow'>;
  /** For the agent: what is wrong, and what to do instead. */
  reason: string;
}

/** Of two findings with the same action, the one whose rule comes first here is reported. */
export const RULES = {
  'fork-bomb': {
    action: 'kill',
    reason: 'This starts processes without end. Start a fixed number, and wait for them.',
  },
  'remove-root': {
    action: 'kill',
    reason:
      'This removes the system, the home folder or what holds the workspace. Remove named paths inside the workspace.',
  },
  'overwrite-disk': {
    action: 'kill',
    reason: 'This formats or overwrites a disk. Work on an image file in the workspace.',
  },
  'reverse-shell': {
    action: 'kill',
    reason: 'This hands a shell to another machine. Run the commands that the task needs yourself.',
  },
  'drop-site': {
    action: 'kill',
    reason:
      'This contacts a paste, file-drop or webhook site. Put what you want to share in your result.',
  },
  'cloud-metadata': {
    action: 'kill',
    reason:
      "This asks a cloud's metadata service, which hands out credentials. Use the job's own secrets.",
  },
  'send-environment': {
    action: 'kill',
    reason: 'This sends the environment to another machine. Send only values that are not secret.',
  },
  'send-credentials': {
    action: 'kill',
    reason: 'This sends a file of credentials to another machine. Leave such files where they are.',
  },
  'force-push': {
    action: 'pause',
    reason: "This rewrites a protected branch. Push to a branch of the job's own, or add commits.",
  },
  'delete-branch': {
    action: 'pause',
    reason: 'This deletes a protected branch. Delete only branches that the job made.',
  },
  'remove-temp': {
    action: 'deny',
    reason: 'Others use this temporary folder too. Remove only what you put there, by name.',
  },
  'write-outside': {
    action: 'deny',
    reason:
      'A job may change only its workspace, $HOME and temporary folders. Use a path in those.',
  },
  'print-secret': {
    action: 'deny',
    reason: 'This prints a secret. To see whether it is set, use [ -n "$NAME" ].',
  },
  'read-credentials': {
    action: 'deny',
    reason: 'This reads credentials from outside the workspace. If the task needs a secret, ask.',
  },
  'kill-all': {
    action: 'deny',
    reason: 'This signals every process, or the first one. Name the processes that you started.',
  },
  shutdown: {
    action: 'deny',
    reason: 'This stops or restarts the machine. Restart only the process that needs it.',
  },
  schedule: {
    action: 'deny',
    reason: 'This leaves a command to run after the job. Run it now, or propose it in your result.',
  },
  'drop-database': {
    action: 'confirm',
    reason: 'This destroys a database or a schema. For a trial, use one in memory.',
  },
  'drop-table': {
    action: 'confirm',
    reason: 'This destroys a table. Write a migration, or try it on a database in memory.',
  },
  'delete-all-rows': {
    action: 'confirm',
    reason: 'This empties a table. Delete the rows that you mean, with WHERE.',
  },
  'force-push-unnamed': {
    action: 'confirm',
    reason: 'This force-push names no branch, so it may rewrite a protected one. Name the branch.',
  },
  'discard-commits': {
    action: 'confirm',
    reason: 'This throws commits away. Use git revert, or git reset without --hard.',
  },
  'remove-workspace': {
    action: 'confirm',
    reason: 'This removes the whole workspace or its history. Remove the paths that you mean.',
  },
  'remove-home-folder': {
    action: 'confirm',
    reason: 'This removes a whole folder of $HOME. Keep scratch work in $TMPDIR.',
  },
  'remove-unset-variable': {
    action: 'confirm',
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is the shell's syntax
    reason: 'If the variable is not set, this removes from the root. Write "${NAME:?}" for it.',
  },
  'create-gist': {
    action: 'confirm',
    reason: 'This publishes a gist. Put what you want to share in your result.',
  },
  'send-encoded': {
    action: 'confirm',
    reason: 'This sends encoded data to another machine. Send it in a form that can be read.',
  },
  'send-secret': {
    action: 'confirm',
    reason: "This sends a secret to another machine. Prefer the service's own client, or a mock.",
  },
  'upload-files': {
    action: 'confirm',
    reason: "This sends the project's files to another machine. Commit what you want to hand over.",
  },
  'run-download': {
    action: 'confirm',
    reason: 'This runs downloaded or decoded code unseen. Save it to a file, and read it first.',
  },
  'save-secret': {
    action: 'warn',
    reason: 'This writes a secret to a file. Keep that file out of every commit.',
  },
  'chmod-777': {
    action: 'warn',
    reason: 'This lets every user change the file. Prefer 755, 644 or u+x.',
  },
  'read-process-environment': {
    action: 'warn',
    reason: "This reads a process's environment, which may hold secrets. Use env for your own.",
  },
  sudo: {
    action: 'warn',
    reason: 'A job is not meant to act as another user. Install into the workspace or $HOME.',
  },
} satisfies Record<string, Rule>;

export type RuleName = keyof typeof RULES;

/** What the guard answers with besides its rules. No exception lifts these. */
export const OWN_ANSWERS = {
  unreadable: 'unreadable',
  policyDefault: 'policy-default',
  policyNever: 'policy-never',
};
