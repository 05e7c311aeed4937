#!/bin/sh
# Installs whichever of the Debian or Ubuntu packages named as arguments are missing.
set -eu

if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
	echo "This is not Debian or Ubuntu, so nothing is installed. The equivalents of these are needed: $*" >&2
	exit 0
fi

# A name is present when it is installed, or when something installed provides it.
present=$(dpkg-query --show --showformat='${db:Status-Status} ${Package} ${Provides}\n' |
	sed -n 's/^installed //p' | tr -s ', ' '\n')
missing=
for package in "$@"; do
	echo "$present" | grep -qxF -- "$package" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing the missing packages:$missing" >&2
sudo=
if [ "$(id -u)" != 0 ]; then
	if ! command -v sudo >/dev/null; then
		echo "That needs root, and there is no sudo. Have root run: apt-get install$missing" >&2
		exit 1
	fi
	sudo=sudo
fi

# The tests start Slurm's daemons themselves, so the system's copies must not run, now or at boot.
daemons=
for package in $missing; do
	case $package in munge | slurmctld | slurmd) daemons="$daemons $package" ;; esac
done
policy=/usr/sbin/policy-rc.d
if [ -n "$daemons" ] && [ ! -e $policy ]; then
	trap '$sudo rm -f $policy' EXIT
	trap 'exit 1' HUP INT TERM
	printf '#!/bin/sh\nexit 101\n' | $sudo tee $policy >/dev/null
	$sudo chmod +x $policy
fi

apt="$sudo env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0"
$apt update || echo "Some package lists could not be updated; trying with those at hand." >&2
# shellcheck disable=SC2086 # the lists are meant to split
$apt install --yes --no-install-recommends $missing
for daemon in $daemons; do
	$sudo update-rc.d "$daemon" disable || echo "$daemon may start at boot, and need not." >&2
done
