select
    part,
    feature,
    importance
from {{ ref('sellthrough__model_insight') }}
where record = 'importance'
