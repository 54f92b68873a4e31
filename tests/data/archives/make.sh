#!/bin/sh
# Makes the sample archives with Debian's p7zip-full, genisoimage, dosfstools, mtools, zip, xz-utils, zstd and bzip2.
# Debian has no free RAR writer: the .rar files hold the same two files, and were written with the rars crate.
set -eu
export LC_ALL=C.UTF-8 TZ=UTC
out=$(cd "$(dirname "$0")" && pwd)
cd "$(mktemp -d)"
mkdir notes
printf '%%PDF-1.4 minutes minutes minutes minutes %%%%EOF' > minutes.pdf
printf 'A good year, a good year, a good year.\n' > 'notes/Résumé of the year.txt'
touch -d '2011-03-25 12:00:00' minutes.pdf notes/* notes
rm -f "$out"/*.7z "$out"/*.zip
7z a -bso0 "$out/sample.7z" minutes.pdf notes
7z a -bso0 -psecret "$out/encrypted.7z" minutes.pdf notes
7z a -bso0 -psecret -mhe=on "$out/encrypted-names.7z" minutes.pdf notes
7z a -bso0 -tzip -mm=LZMA "$out/lzma.zip" minutes.pdf notes
zip -qr -fz "$out/zip64.zip" minutes.pdf notes
zip -qr -P secret "$out/encrypted.zip" minutes.pdf notes
for tool in xz:xz zstd:zst bzip2:bz2; do
    tar --owner=0 --group=0 --format=posix -cf - minutes.pdf notes | "${tool%:*}" > "$out/sample.tar.${tool#*:}"
done
genisoimage -quiet -no-pad -input-charset utf-8 -R . | gzip -9 > "$out/rock-ridge.iso.gz"
genisoimage -quiet -no-pad -input-charset utf-8 -J . | gzip -9 > "$out/joliet.iso.gz"
image=$(mktemp -u)
mkfs.fat -C "$image" 160 > /dev/null
mcopy -i "$image" -s -m minutes.pdf notes ::
gzip -9 < "$image" > "$out/fat.img.gz"
