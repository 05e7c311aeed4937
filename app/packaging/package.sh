#!/bin/sh
# package.sh PROGRAM NOGUI_PROGRAM OUT: packs the two builds as a .deb and two tarballs in OUT.
# Run it from the top of the checkout.
set -eu
umask 022

program=$1 nogui=$2 out=$3
here=$(dirname "$0")
version=$("$nogui" --version | cut -d ' ' -f 2)
architecture=$(dpkg --print-architecture)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The libraries that are linked in ask that their licences travel with them.
go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' . | sort -u >"$work/modules"
{
	cat LICENSE
	echo "Go $(go env GOROOT)" | cat - "$work/modules" | while read -r module folder; do
		find "$folder" -maxdepth 3 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' \) ! -name '*.go' | sort |
			while read -r licence; do
				printf '\n\n==== %s%s ====\n\n' "$module" "${licence#"$folder"}"
				cat "$licence"
			done
	done
} >"$work/copyright"

python=app/python

# lay PROGRAM PREFIX puts a program, its manual and the Python package's source under a prefix such as usr.
lay() {
	install -D -m 755 "$1" "$2/bin/backdraft"
	install -D -m 644 -t "$2/share/doc/backdraft" README.md "$work/copyright"
	cp -R --no-preserve=mode docs "$2/share/doc/backdraft/"
	install -D -m 644 -t "$2/share/backdraft/python" $python/pyproject.toml
	install -D -m 644 -t "$2/share/backdraft/python/examples" $python/examples/*.py $python/examples/*.toml
	install -D -m 644 -t "$2/share/backdraft/blender" app/blender/backdraft_blender.py
	lay_python "$2/share/backdraft/python"
}

lay_python() {
	install -D -m 644 -t "$1/backdraft" $python/backdraft/*.py $python/backdraft/py.typed
}

lay_with_launcher() {
	lay "$program" "$1"
	install -D -m 644 -t "$1/share/applications" "$here/backdraft.desktop"
	install -D -m 644 -t "$1/share/icons/hicolor/scalable/apps" "$here/backdraft.svg"
}

tarball() {
	tar -C "$work" --owner=0 --group=0 --sort=name -czf "$out/$1.tar.gz" "$1"
	echo "$out/$1.tar.gz"
}

name=backdraft-$version-linux-$architecture
lay_with_launcher "$work/$name"
tarball "$name"

name=backdraft-nogui-$version-linux-$architecture
lay "$nogui" "$work/$name"
tarball "$name"

root=$work/deb
lay_with_launcher "$root/usr"
site=$root/usr/lib/python3/dist-packages
lay_python "$site"
printf 'Metadata-Version: 2.1\nName: backdraft\nVersion: %s\n' "$version" >"$site/backdraft-$version.egg-info"
# dpkg-shlibdeps wants a source package around it, and cannot see what is loaded at run time.
mkdir "$root/DEBIAN" "$work/debian"
touch "$work/debian/control"
linked=$(cd "$work" && dpkg-shlibdeps -O deb/usr/bin/backdraft)
loaded="libegl-mesa0, libglx-mesa0, libgl1-mesa-dri, libxcursor1, libxi6, libxinerama1, libxrandr2"
cat >"$root/DEBIAN/control" <<CONTROL
Package: backdraft
Version: $version
Architecture: $architecture
Maintainer: The Backdraft authors <authors@backdraft.invalid>
Installed-Size: $(du -sk "$root/usr" | cut -f 1)
Depends: ${linked#shlibs:Depends=}, $loaded
Recommends: ffmpeg, python3-numpy
Suggests: slurm-client, python3-torch
Section: graphics
Priority: optional
Description: direct smoke with a differentiable fluid solver
 Backdraft finds the winds, vortices or viscosity that make a 2D or 3D flow
 meet keyframes or follow footage. It runs on any OpenGL 4.3 device, or with
 no GPU on Mesa's llvmpipe.
CONTROL
# Python leaves compiled files beside the package, which dpkg does not know of.
printf '#!/bin/sh\nrm -rf /usr/lib/python3/dist-packages/backdraft/__pycache__\n' >"$root/DEBIAN/prerm"
chmod 755 "$root/DEBIAN/prerm"
(cd "$root" && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
deb=$out/backdraft_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$root" "$deb" >/dev/null
echo "$deb"
