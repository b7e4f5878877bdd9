// `ruff check` and `ruff format --check`, through ruff's WebAssembly build: Debian has no ruff.
const { readFileSync } = require("node:fs");
const { Workspace, PositionEncoding } = require("@astral-sh/ruff-wasm-nodejs");

const ruff = new Workspace(
    {
        "line-length": 100,
        "target-version": "py311",
        lint: { select: ["E", "W", "F", "I", "B", "UP", "SIM", "RUF"] },
    },
    PositionEncoding.Utf32,
);

function complain(place, message) {
    console.error(`${place}: ${message}`);
    process.exitCode = 1;
}

for (const file of process.argv.slice(2)) {
    const text = readFileSync(file, "utf8");
    const faults = ruff.check(text);
    for (const { start_location: start, code, message } of faults) {
        complain(`${file}:${start.row}:${start.column}`, `${code} ${message}`);
    }
    if (faults.length === 0 && ruff.format(text) !== text) {
        complain(file, `ruff format would write:\n${ruff.format(text)}`);
    }
}
