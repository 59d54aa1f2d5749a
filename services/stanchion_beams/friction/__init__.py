"""`beams/tendon-friction`: μ and k from site readings, after Bojović et al. (2017)."""
