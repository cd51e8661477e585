name: ledkey
