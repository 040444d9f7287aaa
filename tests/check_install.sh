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
    env/bin/gossip init stern_or_simple
    env/bin/gossip sweep stern_or_simple.yaml --set 'tau=[0.1, 1]'
    test -s results/stern_or_simple.png
    cp "$root"/examples/majority.* .
    env/bin/gossip sweep majority.yaml --rules majority.py --set tau=0.4
    test -s results/majority.png
    env/bin/gossip rerun results/majority-theory.csv
    env/bin/gossip run stationary --tau 0.4 --N 20 --exploration 0.02 -o long_run.csv
    env/bin/gossip run stability --tau '[0, 1, 2]' --find '{vary: tau, first: cooperation >= 0.9}' -o found.csv
    grep -q ',inside$' found.csv
    env/bin/gossip methods long_run.csv | grep -q 'stationary distribution'
    env/bin/gossip methods found.csv --bibtex | grep -q '10.1073/pnas.2400689121'
    echo "The install from $1 works."
}

"$PYTHON" -m venv "$work/builder"
"$work/builder/bin/pip" wheel --quiet --no-deps --wheel-dir "$work" "$root"
try wheel "$work"/gossipcli-*.whl
try git "git+file://$root"
