import { test } from 'vitest';
import { expectMarked } from '../modules.support';

test('banners between items, but no licence, drawing, doc comment or comment in a function', () => {
  expectMarked(
    'comment_banner',
    `// ==========
     // Copyright someone
     // ==========

     // ===== Parsing ===== //~
     fn a() {
       // ----- step -----
       b();
     }
     //////////////// //~
     // Printing
     ////////////////
     impl S {
       // --- getters --- //~
       #[inline]
       fn c() {}
     }
     /// Title
     /// -----
     fn d() {}
     // +----+
     // | a  |
     // +----+
     fn e() {}`,
  );
});
