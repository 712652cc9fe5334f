"""Keep the lights' states, fades and alerts over a restart."""
