"""Why a problem has no solution, and which rules to drop so that it has one."""
