#!/bin/sh
# python-tools.sh DIR: makes a Python in DIR with what the linters and the slow tests need. Debian 12 has no ruff and no JAX.
# It takes them from conda-forge if micromamba is on the PATH, and otherwise with pip.
set -eu

dir=$1
[ "$dir/ready" -nt "$0" ] && exit 0

echo "Installing ruff, mypy, pytest, SciPy, PyTorch and JAX in $dir, which takes about 2 GB." >&2
if command -v micromamba >/dev/null; then
	mkdir -p "$(dirname "$dir")"
	micromamba create --quiet --yes --prefix "$(realpath "$dir")" --override-channels --channel conda-forge \
		python=3.12 ruff=0.16 mypy=1.20 numpy=2.5 scipy=1.18 'pytorch=2.10=cpu_generic*' jax=0.10 'jaxlib=0.10=cpu*' pytest pip setuptools
else
	sh "$(dirname "$0")/need.sh" python3-venv
	python3 -m venv "$dir"
	"$dir/bin/pip" install --quiet 'ruff==0.16.*' 'mypy==1.20.*' scipy 'torch==2.10.*' 'jax==0.10.*' pytest 'setuptools>=70.1'
fi
touch "$dir/ready"
