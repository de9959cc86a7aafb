select
    part,
    feature,
    importance
from {{ ref('sellthrough__feature_importance') }}
