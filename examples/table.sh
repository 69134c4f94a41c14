#!/dis/sh
# Lays out comma-separated values in columns, with numbers set to the right.
# Usage: table.sh [-s separator] < table.in
load std arg csv expr regex string

separator = '  '
arg s+ {separator = $arg}

# columns {BLOCK} CELL... runs the block for each $cell, with its number in $column.
fn columns {
	(action cells) := $*
	column := 0
	for cell in $cells {column = ${expr $column 1 +}; $action}
}

# Each row is a list in a variable of its own, so no cell is ever split again.
rows = ()
getcsv {
	row-$#rows = $line
	rows = $rows row-$#rows
	columns {
		if {no $(width-$column)} {width-$column = 0}
		if {ntest ${expr ${len $cell} $(width-$column) gt}} {width-$column = ${len $cell}}
	} $line
}

for row in $rows {
	padded := ()
	columns {
		side := padl
		if {match '^-?[0-9][0-9,.]*$' $cell} {side = padr}
		padded = $padded ${$side $(width-$column) $cell}
	} $$row
	echo -- ${re s ' +$' '' ${join $separator $padded}}
}
