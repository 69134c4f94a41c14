#!/dis/sh
# A task runner: each task runs once, after the tasks that it needs.
# Usage: tasks.sh [task...]
load std

# task NAME {RECIPE} NEED... keeps the block and the list in a variable named after the task.
fn task {(name rule) := $*; task-$name = $rule}

fn perform {
	for name in $* {
		(recipe needs) := $(task-$name)
		if {no $recipe} {raise 'no task called '^$name}
		if {no $(done-$name)} {
			done-$name = yes
			perform $needs
			or {$recipe} {raise $name^' failed: '^$status}
		}
	}
}

# Elements of a list keep their blanks and quotes wherever they go.
chapters = 'Dante''s wood' 'The gate' Limbo

task draft   {for chapter in $chapters {echo writing $chapter}}
task index   {echo indexing $#chapters chapters} draft
task proofs  {echo checking ${join ', ' $chapters}} draft index
task print   {echo printing; status 'out of paper'} proofs
task deliver {echo delivering} print

goals = $*
if {no $goals} {goals = deliver}
rescue '*' {echo stopped, because $exception} {perform $goals}
