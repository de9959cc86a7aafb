-- Vars do not reach Python models, so they travel as one row.
select {{ text_literal(settings_json()) }} as settings
