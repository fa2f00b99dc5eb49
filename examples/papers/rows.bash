# shellcheck shell=bash
# rows WIDTH FILTER prints the arrays that a jq filter gives as a table with columns of that width.
rows() {
  jq -r --argjson width "$1" "$2"' | map(if type == "number" then (. * 1000 | round) / 1000 else . end
    | tostring | . + " " * ([$width - length, 2] | max)) | add | sub(" +$"; "")'
}
