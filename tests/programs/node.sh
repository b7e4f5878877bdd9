#!/bin/bash
# The start of node, and a file that it reads from its pool of threads.
# shellcheck source=tests/programs/modes.sh
source "${top_srcdir:?}/tests/programs/modes.sh"
need node nodejs

seq 30000 >numbers
cat >digest.js <<'END'
const fs = require('fs');
const hash = require('crypto').createHash('sha256');
const path = process.argv[2];
[path, __filename, __filename, __filename].forEach((each) => hash.update(fs.readFileSync(each)));
Promise.all([1, 2, 3].map(() => fs.promises.readFile(path))).then((copies) => {
    copies.forEach((copy) => hash.update(copy));
    console.log(hash.digest('hex'));
    console.log(require('child_process').execFileSync('wc', ['-l', path]).toString());
});
END
age_files

start_node() {
    run UV_USE_IO_URING=0 node "$scratch/digest.js" "$scratch/numbers"
}

same_in_every_mode start_node
