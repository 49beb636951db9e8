#!/usr/bin/env bash
# Install a .deb, use it as an ordinary user who has no Python, and remove it. Run as root: check_deb.sh PACKAGE.deb
set -euo pipefail
package=$(realpath "${1:?give the .deb to check}")
checkout=$(realpath "$(dirname "$0")/..")

fail() { echo "check_deb: $*" >&2; exit 1; }

if [ -z "${CHECK_DEB_INSIDE:-}" ]; then
    [ "$(id -u)" = 0 ] || fail "installing needs root"
    ! dpkg --status hrvstudio >/dev/null 2>&1 || fail "hrvstudio is installed, and this would remove it"
    CHECK_DEB_INSIDE=1 exec xvfb-run --auto-servernum --server-args="-screen 0 1366x768x24 -noreset" "$0" "$package"
fi

scratch=$(mktemp -d /tmp/check-deb.XXXXXX)
trap 'wait; dpkg --purge hrvstudio >/dev/null 2>&1; rm -rf "$scratch"' EXIT
mkdir -p "$scratch"/{home/.local/share/hrvstudio/plugins,read-only,first/cohort,"second földer",tmp}
plugins=$scratch/home/.local/share/hrvstudio/plugins
cp "$checkout/examples/large_steps.py" "$checkout/packaging/linux/probe_plugin.py" "$plugins"
cp "$XAUTHORITY" "$scratch/xauthority"
for number in $(seq 12); do
    awk -v n="$number" 'BEGIN { srand(n); for (i = 0; i < 600; i++) print int(800 + (n % 2 ? 30 : 90) * rand()) }' \
        >"$scratch/first/cohort/p${number}_$((number % 2)).txt"
done
chown -R nobody "$scratch"
chmod a-w "$scratch/read-only"

# as_user HOME FOLDER ARGUMENTS: run hrvstudio with an empty PATH, and with Python hidden from that process alone.
as_user() {
    (cd "$scratch/$2" && unshare --mount bash -ec '
        for path in /usr/{,local/}{bin,lib}/python* /usr/lib/*/libpython* "$0"; do
            if [ -d "$path" ]; then mount -t tmpfs none "$path"; elif [ -f "$path" ]; then mount --bind /dev/null "$path"; fi
        done
        exec "$@"' "$checkout" \
        setpriv --reuid=nobody --regid=nogroup --clear-groups \
        env -i PATH= LANG=C.UTF-8 HOME="$scratch/$1" TMPDIR="$scratch/tmp" DISPLAY="$DISPLAY" XAUTHORITY="$scratch/xauthority" \
        /usr/bin/hrvstudio "${@:3}")
}
kernels() { find "$scratch/home/.cache/hrvstudio" -name '*.nb[ci]' -printf '%p %T@\n' | sort; }
step() { echo "== $* (at $SECONDS s)"; }

step "Install"
DEBIAN_FRONTEND=noninteractive apt-get -qq install --yes --no-install-recommends "$package" >/dev/null
mapfile -t installed < <(dpkg --listfiles hrvstudio | grep hrvstudio)
if [ -f /usr/share/mime/globs2 ]; then
    grep -q 'application/x-edf:\*\.edf' /usr/share/mime/globs2 || fail "the file types were not registered"
fi

# It can keep no kernel, so it compiles them all; it does so beside the other steps.
as_user read-only read-only --self-test >"$scratch/read-only.log" 2>&1 &
read_only=$!

step "Self-test, with the user's plugins"
as_user home first --self-test | tee "$scratch/first.log"
grep -q '^ok .*on xcb' "$scratch/first.log" || fail "the window was not a real one"
grep -q '^ok .*Analysis steps' "$scratch/first.log" || fail "the user's plugin did not run"
[ "$(ls "$scratch/home/.local/share/hrvstudio")" = plugins ] || fail "the self-test wrote among the user's settings"
compiled=$(kernels)
[ -n "$compiled" ] || fail "no kernel was kept"

step "Self-test from another folder, with the kernels of the first"
as_user home "second földer" --self-test | tail -n 1
[ "$(kernels)" = "$compiled" ] || fail "kernels were compiled again"

step "A batch on two processes"
as_user home first analyze cohort -a hrv,steps,probe --jobs 2 -o features.csv
processes=$(awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i ~ /^probe_process/) column = i; next }
    { print $column + 0 }' "$scratch/first/features.csv")
[ "$(wc -l <<<"$processes") $(sort -u <<<"$processes" | wc -l)" = "12 2" ] || fail "not 12 rows from 2 processes"

step "A study"
as_user home first study features.csv --from-names 'p{subject}_{group}' --outcome group --features hrv,steps -o study
[ -s "$scratch/first/study/report.pdf" ] || fail "the study wrote no report"

step "Self-test with a read-only home and working folder"
wait "$read_only" || fail "$(cat "$scratch/read-only.log")"
tail -n 1 "$scratch/read-only.log"

step "Uninstall"
dpkg --remove hrvstudio >/dev/null
for path in "${installed[@]}"; do
    if [ -e "$path" ] || [ -L "$path" ]; then fail "$path was left behind"; fi
done
! grep -qs 'application/x-ishne' /usr/share/mime/globs2 || fail "the file types were left behind"
step "The package passed"
