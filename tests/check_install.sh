# Install from a wheel and from a git URL, each into a clean environment, and use it outside the checkout.
set -eu
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

try() {
    mkdir "$work/$1" && cd "$work/$1"
    "$PYTHON" -m venv env
    env/bin/pip install --quiet "$2"
    env/bin/gossip init fig3
    cmp fig3.yaml "$root/configs/fig3.yaml"
    env/bin/gossip sweep fig3.yaml
    test -s results/fig3.png
    test -f env/lib/python*/site-packages/gossipcli/py.typed
    env/bin/gossip simulate --tau 0.4 --mix 0.2,0.3,0.5 --replicates 10 > first 2> first.log
    env/bin/gossip simulate --tau 0.4 --mix 0.2,0.3,0.5 --replicates 10 > second 2> second.log
    cmp first second
    grep -q Compiling first.log
    test "$(grep -c Compiling second.log)" = 0
    echo "The install from $1 works."
}

"$PYTHON" -m venv "$work/builder"
"$work/builder/bin/pip" wheel --quiet --no-deps --wheel-dir "$work" "$root"
try wheel "$work"/gossipcli-*.whl
try git "git+file://$root"
