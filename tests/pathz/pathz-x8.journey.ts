import { serviceJourney } from '../common/service-journey.js';

export default serviceJourney('Pathz-X8', 'pathz');
