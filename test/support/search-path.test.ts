import { expect, test } from 'vitest';
import { programCandidates, withSafeSearchPath } from '../../src/support/search-path.js';

test.each([
  [{ Path: 'C:\\Git\\cmd;D:/tools/', PATHEXT: '.EXE' }, ['C:\\Git\\cmd\\git.exe', 'D:\\tools\\git.exe']],
  [{ PATH: ';.;bin;..\\bin;\\bin;C:bin;"";".";%ROOT%\\bin' }, []],
  [
    { PATH: '"C:\\Program Files\\a;b";C:\\"c d"', PATHEXT: '.EXE' },
    ['C:\\Program Files\\a;b\\git.exe', 'C:\\c d\\git.exe'],
  ],
  [
    { PATH: '\\\\host\\share', PathExt: '.BAT;.EXE;.CMD;.COM' },
    ['\\\\host\\share\\git.exe', '\\\\host\\share\\git.com'],
  ],
  [{ PATH: 'C:\\a' }, ['C:\\a\\git.com', 'C:\\a\\git.exe']],
  [{}, []],
])('on Windows, %j leads to %j', (env, files) => {
  expect(programCandidates('git', env, 'win32')).toEqual(files);
});

test.each([
  [{ PATH: ':.:bin:../bin:~/bin:/opt/a b/::/usr/bin:' }, ['/opt/a b/git', '/usr/bin/git']],
  [{ PATH: '' }, []],
  [{}, ['/usr/bin/git', '/bin/git']],
])('elsewhere, %j leads to %j', (env, files) => {
  expect(programCandidates('git', env, 'linux')).toEqual(files);
});

test("a child's PATH never means the working folder", () => {
  expect(withSafeSearchPath({ PATH: '.:/bin:', HOME: '/h' }, 'linux')).toEqual({ PATH: '/bin', HOME: '/h' });
  expect(withSafeSearchPath({ PATH: '.' }, 'darwin')).toEqual({ PATH: '/dev/null' });
  expect(withSafeSearchPath({ Path: '.;"C:\\a;b";;C:\\c' }, 'win32')).toEqual({
    PATH: '"C:\\a;b";C:\\c',
    NoDefaultCurrentDirectoryInExePath: '1',
  });
});
