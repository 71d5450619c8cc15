// Part of the evidence formats: `waybill verify` compares a folder's script with this text, so a change needs a new format.
// It relies on the one layout that an entry's JSON can have, and runs no program but ssh-keygen and sha256sum.
export const SCRIPT = String.raw`#!/bin/sh
# Checks this folder's digests, hash chains and signatures with ssh-keygen (OpenSSH 8.2 or later) and sha256sum.
# Usage: sh verify.sh [the root fingerprint, as the registry's owners gave it to you]
set -eu
case $0 in */*) cd "@{0%/*}" ;; esac
NL='
'
fail() { printf 'FAILED: %s\n' "$1" >&2; exit 3; }
digest() { sum=$(sha256sum <"$1") && echo "sha256:@{sum%% *}"; }
has() { case "$NL$1$NL" in *"$NL$2$NL"*) ;; *) return 1 ;; esac; }
# The string that follows $1 in the entry.
value() { case $json in *"$NL$1"*) rest=@{json#*"$NL$1"}; echo "@{rest%%\"*}" ;; esac; }
fingerprint() { set -- "SHA256:@{1#*SHA256:}"; echo "@{1%% *}"; }

# Every file is listed with its digest, and no other is here.
count=0 listed=
while read -r sum file; do
  [ -f "$file" ] && [ "$(digest "$file")" = "sha256:$sum" ] || fail "$file does not match SHA256SUMS"
  count=$((count + 1)) listed="$listed$sum  $file$NL"
done <SHA256SUMS
[ "$(printf %s "$listed" | sha256sum)" = "$(sha256sum <SHA256SUMS)" ] || fail 'SHA256SUMS is damaged'
for file in * */* */*/*; do [ ! -f "$file" ] || count=$((count - 1)); done
[ $count = -1 ] || fail 'a file is here that SHA256SUMS does not list'

# Parts entry $1 into its JSON and its signatures, checks each signature, and collects the fingerprints.
signed() {
  json= signature= signers=
  while IFS= read -r line; do
    case $signature$line in -----BEGIN*) signature=$signature$line$NL ;; *) json=$json$line$NL ;; esac
    [ "$line" = '-----END SSH SIGNATURE-----' ] || continue
    said=$(printf %s "$signature" | { printf %s "$json" |
      ssh-keygen -Y check-novalidate -n waybill -s /dev/fd/3; } 3<&0) || fail "$1: a signature does not hold"
    signers=$signers$(fingerprint "$said")$NL signature=
  done <"$1"
  has "$signers" "$(value '  "signer": "')" && [ -n "$signers" ] || fail "$1 is not signed by its signer"
  has "$json" "  \"log\": \"@{1%/*}\"," || fail "$1 belongs to another log"
  [ "$(value '  "registry": "')" = "@{registry:=$(value '  "registry": "')}" ] || fail "$1 is of another registry"
}

# Each entry names the digest of the one before. Roots sign the trust log, and keys that it names sign the rest.
keys= root= roots= vouching= published= registry=
for log in trust contracts/* checkpoints; do
  previous=null
  for entry in "$log"/*.entry; do
    [ -f "$entry" ] || { [ "$log" = checkpoints ] && continue; } || fail "$log has no entries"
    signed "$entry"
    [ "$log" = checkpoints ] || has "$json" "  \"previous\": $previous," || fail "$entry breaks the chain"
    previous=\"$(digest "$entry")\" kind=$(value '  "kind": "') signer=$(value '  "signer": "')
    [ "$kind" != publish ] || published=$published$(value '  "digest": "')$NL
    if [ "$log" != trust ]; then
      has "$keys" "$signer" || fail "$entry is signed by a key that the trust log does not name"
      continue
    fi
    key=$(value '    "publicKey": "') ended=$(value '  "from": "')$(value '  "fingerprint": "')
    [ -z "$key" ] || key=$(fingerprint "$(echo "$key" | ssh-keygen -l -f -)")
    : "@{root:=$key}" "@{roots:=$key}"
    has "$roots" "$signer" || fail "$entry is not signed by a root"
    if [ "$kind" = grant-root ] || { [ "$kind" = rotate ] && has "$roots" "$ended"; }; then roots=$roots$NL$key; fi
    for each in $signers; do if has "$roots" "$each"; then vouching=$vouching$each$NL; fi; done
    roots=$(for each in $roots; do [ "$each" = "$ended" ] || echo "$each"; done; echo none) keys=$keys$key$NL
  done
done

for document in documents/*; do
  [ -f "$document" ] || continue
  has "$published" "$(digest "$document")" || fail "no entry published $document"
done
[ $# = 0 ] || { [ -n "$1" ] && has "$vouching" "$1"; } || fail "the root is $root, and not $1"
echo "The digests, chains and signatures hold. Root: $root"
[ $# != 0 ] || echo "No root was given, and anyone can make a folder that agrees with itself: compare the fingerprint."
echo 'Not checked here: grants, revocations, timestamps and the answer in the report. "waybill verify" checks those.'
`.replaceAll('@{', '${');
