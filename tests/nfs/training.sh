# shellcheck shell=bash
# A small job for the README's first command: workers that each import a package and read a data set.

# install_package FOLDER VERSION: as pip upgrades, by moving the old one aside. Its modules refuse to
# be mixed with another version's.
install_package() {
    local i
    mkdir -p "$1/staged"
    for i in {1..30}; do
        echo "VERSION = $2" >"$1/staged/part$i.py"
        echo "from . import part$i; assert part$i.VERSION == $2"
    done >"$1/staged/__init__.py"
    echo "VERSION = $2" >>"$1/staged/__init__.py"
    [[ ! -d $1/model ]] || mv "$1/model" "$1/retired"
    mv "$1/staged" "$1/model"
    rm -rf "$1/retired"
}

# prepare_training FOLDER: makes env and data there, and train.py in the working folder.
prepare_training() {
    local i
    install_package "$1/env" 1
    mkdir "$1/data"
    for i in {1..50}; do
        printf "%$((i * 200))s" "$i" >"$1/data/$i"
    done
    cat >train.py <<'END'
import os, sys

def epoch(root):
    sys.path.insert(0, root + "/env")
    import model
    names = sorted(os.listdir(root + "/data"))
    total = sum(int(open(f"{root}/data/{name}", "rb").read()) for name in names)
    print(model.VERSION, total, flush=True)

for _ in range(6):
    if os.fork() == 0:
        epoch(sys.argv[1])
        os._exit(0)
    assert os.wait()[1] == 0
END
    sleep 1.1
}

# shellcheck disable=SC2034  # for the scripts that source this one
train=(/usr/bin/python3 -B -S train.py)
