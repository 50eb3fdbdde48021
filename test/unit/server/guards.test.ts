// Every name and address that is fetched here is this machine's own, so even a broken guard would reach nothing else.
import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { specialRange } from '../../../src/node/server/guard/addresses.js';
import { pathInside } from '../../../src/node/server/guard/paths.js';
import { UrlGuard } from '../../../src/node/server/guard/urls.js';
import { scratchFolder } from '../../support/cli.js';
import { receiver } from '../../support/server.js';

describe('addresses, which are only classified', () => {
  it.each([
    ...['127.0.0.1', '127.255.0.9', '0.0.0.0', '10.1.2.3', '172.16.0.1', '172.31.255.255', '192.168.1.1'],
    ...['169.254.10.10', '100.64.0.1', '198.18.0.1', '224.0.0.1', '240.0.0.1', '255.255.255.255'],
    ...['::', '::1', 'fe80::1', 'fe80::1%eth0', 'fc00::1', 'fd12::1', 'fec0::1', 'ff02::1'],
    ...['::ffff:127.0.0.1', '::ffff:a01:203', '::7f00:1', '64:ff9b::a01:203', '2002:a01:203::', '2001::1', 'text'],
  ])('%s is not public', (address) => expect(specialRange(address)).not.toBeNull());

  it.each(['172.32.0.1', '11.0.0.1', '100.128.0.1', '2a00:1::1', '::ffff:11.0.0.1'])('%s is public', (address) =>
    expect(specialRange(address)).toBeNull(),
  );
});

describe('URLs', () => {
  async function setUp(policy = {}, answer?) {
    const target = await receiver(answer);
    const asked: string[] = [];
    const resolveHost = async (host) => (asked.push(host), ['127.0.0.1']);
    const guard = new UrlGuard({ resolveHost, ...policy });
    onTestFinished(() => Promise.all([target.close(), guard.close()]).then());
    return { target, guard, asked };
  }
  const redirectTo = (status, location) => (request, response) =>
    request.url === '/' && response.writeHead(status, { location: location() }).end();

  it.each(['127.0.0.1', '127.1', '2130706433', '0x7f.0.0.1', '[::1]', '[::ffff:127.0.0.1]', 'localhost', 'LOCALHOST.'])(
    'refuses %s, early and on connecting',
    async (host) => {
      const { target, guard } = await setUp();
      const url = `https://${host}:${target.port}/`;
      await expect(guard.check(url)).rejects.toThrow(/not a public address \(loopback\)/);
      await expect(guard.fetch(url)).rejects.toMatchObject({ code: 'invalid_option' });
      expect(target.connections).toBe(0);
    },
  );

  it('refuses other schemes, passwords and what is no URL', async () => {
    const { target, guard } = await setUp({ allowHosts: ['hook.localhost'] });
    await expect(guard.fetch(`http://localhost:${target.port}/`)).rejects.toThrow('must be HTTPS');
    await expect(guard.check('ftp://hook.localhost/')).rejects.toThrow('must be HTTPS');
    await expect(guard.check('https://name:word@hook.localhost/')).rejects.toThrow('password');
    await expect(guard.check('hook.localhost')).rejects.toThrow('malformed');
    expect(target.connections).toBe(0);
  });

  it('asks again on connecting, so a name that passed earlier gains nothing', async () => {
    const answers = [[], ['127.0.0.1']];
    const { target, guard } = await setUp({ resolveHost: async () => answers.shift() });
    await guard.check(`https://localhost:${target.port}/`);
    await expect(guard.fetch(`https://localhost:${target.port}/`)).rejects.toThrow('not a public address');
    expect([answers.length, target.connections]).toEqual([0, 0]);
  });

  it('connects to the address that the resolver gave, where the operator allows it', async () => {
    for (const policy of [{ allowHosts: ['Hook.localhost'] }, { allowPrivateUrls: true }]) {
      const { target, guard, asked } = await setUp(policy);
      expect((await guard.fetch(`http://hook.localhost:${target.port}/`)).status).toBe(200);
      expect(asked).toEqual(['hook.localhost']);
    }
  });

  it.each(['https://127.0.0.1', 'https://localhost', 'http://localhost'])('refuses a redirect to %s', async (base) => {
    const inner = await receiver();
    onTestFinished(inner.close);
    const { target, guard } = await setUp(
      { allowHosts: ['hook.localhost'] },
      redirectTo(307, () => `${base}:${inner.port}/`),
    );
    await expect(guard.fetch(`http://hook.localhost:${target.port}/`)).rejects.toMatchObject({
      code: 'invalid_option',
    });
    expect([target.received.length, inner.connections]).toEqual([1, 0]);
  });

  it('follows an allowed redirect with the body, and without credentials for another host', async () => {
    const { target, guard } = await setUp(
      { allowPrivateUrls: true },
      redirectTo(308, () => `${target.url}/moved`),
    );
    const init = { method: 'POST', body: '{"a":1}', headers: { authorization: 'Bearer x' } };
    await guard.fetch(`http://localhost:${target.port}/`, init);
    expect(target.received.map(({ url, event, headers }) => [url, event, headers.authorization])).toEqual([
      ['/', { a: 1 }, 'Bearer x'],
      ['/moved', { a: 1 }, undefined],
    ]);
  });

  it('does not turn a POST into a GET, nor follow for ever', async () => {
    const { target, guard } = await setUp(
      { allowPrivateUrls: true },
      redirectTo(302, () => '/'),
    );
    expect((await guard.fetch(target.url, { method: 'POST', body: '{}' })).status).toBe(302);
    await expect(guard.fetch(target.url)).rejects.toThrow('redirects more than 5 times');
  });
});

describe('paths', () => {
  const root = realpathSync(scratchFolder(afterAll));
  const [inside, beside] = [join(root, 'in'), join(root, 'in-private')];
  for (const folder of [inside, beside]) {
    mkdirSync(folder);
    writeFileSync(join(folder, 'a.csv'), '');
  }
  symlinkSync(beside, join(inside, 'link'));
  symlinkSync(join(beside, 'new'), join(inside, 'dangling'));

  it('takes paths inside, relative or not, and those that do not exist yet', async () => {
    expect(await pathInside([inside], 'a.csv')).toBe(join(inside, 'a.csv'));
    expect(await pathInside([beside, inside], join(inside, '..new/b'))).toBe(join(inside, '..new/b'));
  });

  it.each(['../in-private/a.csv', join(beside, 'a.csv'), 'link/a.csv', 'link/new/b', 'dangling', '..', 'a\0'])(
    'refuses %j',
    (path) => expect(pathInside([inside], path)).rejects.toThrow('outside the folders'),
  );

  it('refuses all with no folders', () => expect(pathInside([], join(inside, 'a.csv'))).rejects.toThrow('outside'));
});
