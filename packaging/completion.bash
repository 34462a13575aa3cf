# shellcheck shell=bash
# Completion for linfuzz. Commands, options and choices are read from its --help.

_linfuzz_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$1" -- "$2")
}

_linfuzz() {
    local linfuzz=$1 command=${COMP_WORDS[1]} line=${COMP_LINE:0:COMP_POINT} help value
    local word=${line##* } previous=$3 # The whole word, though bash splits NAME:DEFECT.
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        _linfuzz_offer "$("$linfuzz" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\).*/\1/p')
                        --help --version" "$word"
        return
    fi
    help=$("$linfuzz" "$command" --help 2>/dev/null) || return
    value=$(awk -v option="$previous" '$1 == option && /^  --[a-z-]+ [^ ]/ { print $2 }' <<<"$help")
    if [[ $value == *'|'* ]]; then
        _linfuzz_offer "${value//|/ }" "$word"
    elif [[ -n $value ]]; then
        return # Bash falls back on file names.
    elif [[ $word == -* ]]; then
        _linfuzz_offer "$(awk '/^  --/ { print $1 }' <<<"$help") --help" "$word"
    elif [[ $command == new ]]; then
        _linfuzz_offer "$(sed -n 's/^KIND is one of: //p' <<<"$help" | tr -d ,.)" "$word"
    elif [[ $help == *'TARGET is a name'* ]]; then
        _linfuzz_offer "$("$linfuzz" list)" "$word"
        if [[ $word == *:* && $COMP_WORDBREAKS == *:* ]]; then
            COMPREPLY=("${COMPREPLY[@]#*:}")
        elif ((${#COMPREPLY[@]} > 0)); then
            mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$word")
        fi
    fi
}

complete -o default -F _linfuzz linfuzz
