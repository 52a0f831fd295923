import { allProjects } from '../../api/find.ts';
import { allUsers, findUserId, PERSON_HELP } from '../../api/people.ts';
import type { CommandGroup } from '../../cli.ts';
import { userDetails, userTable } from '../../views/people.ts';

const CHANGES = [
  ['grant-admin', true, 'make someone an administrator of the whole deployment'],
  ['revoke-admin', false, 'take that away; their roles in orgs and projects stay'],
] as const;

export const userCommands: CommandGroup = (admin, cli) => {
  const users = admin.command('users').description('see all users, and name administrators');

  users
    .command('list', { isDefault: true })
    .description('list the users of all orgs, oldest first')
    .action(async () => {
      const data = await allUsers(await cli.connect());
      cli.show({ data }, userTable(data));
    });

  users
    .command('show')
    .description('show a user, with their roles')
    .argument('<person>', PERSON_HELP)
    .action(async (person) => {
      const api = await cli.connect();
      const param = { user_id: await findUserId(api, 'person', person) };
      const user = await (await api.users[':user_id'].$get({ param })).json();
      const projects = user.project_memberships.length > 0 ? await allProjects(api) : [];
      cli.show(user, userDetails(user, projects));
    });

  users
    .command('sign-out')
    .description("end all of a user's tokens; their keys still sign in")
    .argument('<person>', PERSON_HELP)
    .action(async (person) => {
      const api = await cli.connect();
      const param = { user_id: await findUserId(api, 'person', person) };
      await api.users[':user_id'].tokens.$delete({ param });
      cli.show({ ...param, revoked: true }, [`All tokens of ${person} have ended.`]);
    });

  for (const [verb, is_admin, description] of CHANGES) {
    users
      .command(verb)
      .description(description)
      .argument('<person>', PERSON_HELP)
      .action(async (person) => {
        const api = await cli.connect();
        const param = { user_id: await findUserId(api, 'person', person) };
        const user = await (
          await api.users[':user_id'].$patch({ param, json: { is_admin } })
        ).json();
        cli.show(user, [
          `${user.email} is ${is_admin ? 'an' : 'not an'} administrator of the deployment.`,
        ]);
      });
  }
};
