import { test } from 'vitest';
import { expectMarked } from '../modules.support';

test('three items in a row make a run; imports, modules and methods do not', () => {
  expectMarked(
    'repeated_cfg',
    `#[cfg(unix)] use a::A;
     #[cfg(unix)] struct S; //~
     #[cfg( unix )] impl S {}
     #[cfg(unix)] fn f() {}
     #[cfg(windows)] fn f() {}
     #[cfg(windows)] fn g() {}
     fn between() {}
     #[cfg(windows)] fn h() {}
     #[cfg(x)] mod a {} #[cfg(x)] mod b {} #[cfg(x)] mod c {}
     impl T { #[cfg(x)] fn a() {} #[cfg(x)] fn b() {} #[cfg(x)] fn c() {} }
     cfg_if! { if #[cfg(x)] { fn a() {} fn b() {} fn c() {} } }
     mod inner { #[cfg(x)] fn a() {} #[cfg(x)] fn b() {} #[cfg(x)] fn c() {} } //~`,
  );
});
