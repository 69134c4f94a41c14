#!/dis/sh
# A calculator for whole numbers of any size: + - * / % ^ and parentheses, one expression a line.
# Usage: calc.sh < calc.in
load std mpexpr regex

# take PATTERN... moves the next token to $token, if it is one of these.
fn take {and {~ ${hd $tokens end} $*} {(token tokens) = $tokens}}

# ${chain {OPERAND} OPERATOR...} reads operands with any of the operators between them.
subfn chain {
	(operand operators) := $*
	value := ()
	$operand
	result = $value
	while {take $operators} {
		operator := $token
		$operand
		result = ${expr $result $value $operator}
	}
}

subfn sum     {result = ${chain {value = ${product}} + -}}
subfn product {result = ${chain {value = ${factor}} '\*' / %}}

subfn factor {
	(if {take -}        {result = ${expr ${factor} _}}
	    {take '[0-9]*'} {result = $token}
	    {take '('}      {result = ${sum}; or {take ')'} {raise 'missing )'}}
	                    {raise 'unexpected '^${hd $tokens end}})
	if {take '^'} {result = ${expr $result ${factor} exp}}
}

# An exception, ours or mpexpr's, ends only its own line. Its name says enough.
flag v -
getlines {
	tokens := ${re mg '[0-9]+|[^ ]' $line}
	if {no $tokens} {raise continue}
	rescue '*' {echo -- $line: $exception} {
		answer := ${sum}
		or {no $tokens} {raise 'unexpected '^${hd $tokens}}
		echo -- $line '=' $answer
	}
}
