" Vim syntax file
" Language: Inferno sh, as described in infsh(1)

if exists('b:current_syntax')
  finish
endif
let s:cpoptions = &cpoptions
set cpoptions&vim

syntax case match
" Nothing on a line tells whether it lies inside a quote.
syntax sync fromstart

" A character of a bare word, and the places where such a word starts and ends.
let s:bare = '[^ \t\r#;&|^$`''"{}()<>=]'
let s:start = s:bare . '\@1<!'
let s:end = '\%(' . s:bare . '\|[''^$]\)\@!'

" The shell has no keywords, so a builtin's name is special only as a command.
let s:command = '\%(\%(^\|[;&|{]\|\$\@1<![!@]\s\)\s*\)\@80<='

function! s:Commands(group, names) abort
  execute 'syntax match' a:group
        \ '/' . s:command . '\%(' . join(a:names, '\|') . '\)' . s:end . '/'
endfunction

call s:Commands('infshConditional', ['if', 'and', 'or', '!', '\~', 'no'])
call s:Commands('infshRepeat', ['for', 'while', 'apply', 'getlines', 'getcsv', 'getsexprs'])
call s:Commands('infshException', ['raise', 'rescue'])
call s:Commands('infshInclude', ['load', 'unload', 'mload', 'munload', 'run'])
call s:Commands('infshBuiltin', ['@', 'builtin', 'exit', 'loaded', 'syncenv', 'whatis',
      \ 'flag', 'pctl', 'status', 'arg', 'in', 'islist', 'match', 'ntest', 'prefix'])
execute 'syntax match infshRepeat /\%(\<for\s\+\S\+\s\+\)\@80<=in' . s:end . '/'
execute 'syntax match infshDefine /' . s:command . '\%(sub\)\=fn' . s:end . '/'
      \ 'nextgroup=infshFunction skipwhite'
execute 'syntax match infshFunction /' . s:bare . '\+/ contained nextgroup=infshFunction skipwhite'

syntax match infshOperator /[;&|^=]\|:=/
syntax match infshPattern /[*?]/
syntax match infshRedirection /\%(<>\|>>\|[<>]\)\%(\[\d*\%(=\d*\)\=\]\)\=/
syntax match infshRedirection /|\[\d*\%(=\d*\)\=\]/
execute 'syntax match infshAssigned /' . s:start . s:bare . '\{-1,}\ze\s*:\==/'

" The backquote and the double quote are prefixes: nothing closes them.
syntax match infshCapture /[`"]/
execute 'syntax match infshVariable /\%(\$[#"]\=\)\+\%(' . s:bare . '[A-Za-z0-9_*]*\)\=/'

syntax match infshUnmatched /[})]/
syntax region infshList matchgroup=infshDelimiter start=/(/ end=/)/ contains=TOP
syntax region infshBlock matchgroup=infshDelimiter start=/{/ end=/}/ contains=TOP fold
syntax region infshCaptured matchgroup=infshCapture start=/[`"]{/ end=/}/ contains=TOP
execute 'syntax region infshCall matchgroup=infshSubstitution'
      \ 'start=/\%(\$[#"]\=\)\+{\s*' . s:bare . '*/ end=/}/ contains=TOP'

" A doubled quote reads as two strings that touch, which looks the same.
syntax region infshString start=/'/ end=/'/
syntax match infshComment /#.*/ contains=infshTodo,@Spell
syntax keyword infshTodo TODO FIXME XXX contained
syntax match infshInterpreter /\%^#!.*/

highlight default link infshAssigned Identifier
highlight default link infshBuiltin Statement
highlight default link infshCapture Special
highlight default link infshComment Comment
highlight default link infshConditional Conditional
highlight default link infshDefine Keyword
highlight default link infshDelimiter Delimiter
highlight default link infshException Exception
highlight default link infshFunction Function
highlight default link infshInclude Include
highlight default link infshInterpreter PreProc
highlight default link infshOperator Operator
highlight default link infshPattern SpecialChar
highlight default link infshRedirection Operator
highlight default link infshRepeat Repeat
highlight default link infshString String
highlight default link infshSubstitution Macro
highlight default link infshTodo Todo
highlight default link infshUnmatched Error
highlight default link infshVariable Identifier

let b:current_syntax = 'infsh'
let &cpoptions = s:cpoptions
unlet s:cpoptions
